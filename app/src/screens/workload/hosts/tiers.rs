//! Moving volumes from one tier to another.

use super::lines::Place;
use lagline_engine::sizing::{Design, Tier};
use lagline_engine::units::Seconds;
use lagline_engine::workload::{Estate, HostVolume};
use std::collections::BTreeSet;

/// Puts some rows in the tier of an RPO, which is made if there is none. The main RPO takes them out of any.
pub fn give(design: &mut Design, estate: &Estate, places: &[Place], rpo: Seconds) {
    let moved: Vec<&HostVolume> = places.iter().flat_map(|place| place.volumes(estate)).collect();
    let names: BTreeSet<&str> = moved.iter().map(|volume| &*volume.name).collect();
    // A pattern cannot leave one out, so the tiers are then spelt out.
    if moved.iter().any(|volume| volume.tier.is_some()) {
        for (at, tier) in design.tiers.iter_mut().enumerate() {
            let all = estate.hosts.iter().flat_map(|host| &host.volumes);
            let staying = all.filter(|volume| volume.tier == Some(at) && !names.contains(&*volume.name));
            tier.volumes = staying.map(|volume| volume.name.clone()).collect();
        }
    }
    if rpo != design.rpo {
        let at = design.tiers.iter().position(|tier| tier.rpo == rpo).unwrap_or_else(|| {
            let name = (1..)
                .map(|number| format!("Tier {number}"))
                .find(|name| design.tiers.iter().all(|it| it.name != *name));
            design.tiers.push(Tier { name: name.unwrap_or_default(), rpo, volumes: Vec::new() });
            design.tiers.len() - 1
        });
        design.tiers[at].volumes.extend(names.into_iter().map(str::to_owned));
    }
    design.tiers.retain(|tier| !tier.volumes.is_empty());
}
