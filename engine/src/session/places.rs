//! The requests about placement.

use super::{Response, Session};
use crate::Problem;
use crate::placement::{self, Progress, Request};

impl Session {
    pub(super) fn about_placement(&mut self, request: &Request) -> Result<Response, Problem> {
        let progress = Progress::new(self.progress.as_deref().unwrap_or(&|_| ()));
        Ok(match request {
            Request::ReadSites { file } => placement::read_sites(self.sheet(*file)?)?.into(),
            Request::ReadTargets { file, sites } => placement::read_targets(self.sheet(*file)?, sites)?.into(),
            Request::ReadRisks { file, sites } => placement::read_risks(self.sheet(*file)?, sites)?.into(),
            Request::Place { plan } => self.placer.place(plan, progress)?.into(),
            Request::Compare { plan } => self.placer.compare(plan, progress)?.into(),
            Request::Reselect { plan, change } => self.placer.reselect(plan, change, progress)?.into(),
            Request::Tradeoff { plan, events, quake } => self.placer.tradeoff(plan, events, quake, progress)?.into(),
            Request::Shake { surface, sites, shares, quake } => quake.shake(*surface, sites, shares)?.into(),
            Request::Sweep { surface, sites, shares, quake } => quake.sweep(*surface, sites, shares, progress)?.into(),
            Request::Experiment { seed } => placement::experiment(*seed, progress)?.into(),
        })
    }
}
