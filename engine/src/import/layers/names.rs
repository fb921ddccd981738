//! What a block device's name says of its place in the stack.

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Layer {
    Disk,
    Mapped,
    Raid,
    Pseudo,
}

fn numbered(name: &str, prefix: &str) -> bool {
    name.strip_prefix(prefix).is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
}

/// The names of `/dev/disk/by-id` and `by-path`.
fn by_id(name: &str) -> Option<Layer> {
    let (kind, _) = name.split_once('-')?;
    match kind {
        "ata" | "scsi" | "wwn" | "nvme" | "virtio" | "usb" | "pci" | "google" => Some(Layer::Disk),
        _ => ["dm-name-", "dm-uuid-"].iter().any(|prefix| name.starts_with(prefix)).then_some(Layer::Mapped),
    }
}

/// Solaris's `c1t0d0` and its slice `c1t0d0s0`: the length of the disk's own name.
fn solaris_disk(name: &str) -> Option<usize> {
    let whole = name.rfind(['s', 'p']).filter(|at| name[at + 1..].parse::<u8>().is_ok()).unwrap_or(name.len());
    (numbered(name, "c") && name[..whole].rsplit_once('d')?.1.parse::<u16>().is_ok()).then_some(whole)
}

/// sar's `dev8-16` and blkparse's `8,16`.
pub(super) fn device_numbers(name: &str) -> Option<(u32, u32)> {
    let (major, minor) = name.strip_prefix("dev").and_then(|rest| rest.split_once('-')).or(name.split_once(','))?;
    Some((major.parse().ok()?, minor.parse().ok()?))
}

pub(super) fn layer(name: &str) -> Option<Layer> {
    let any = |prefixes: &[&str]| prefixes.iter().any(|prefix| numbered(name, prefix));
    let lettered = |prefix: &str| {
        let letters = name.strip_prefix(prefix).map(|rest| rest.trim_end_matches(|c: char| c.is_ascii_digit()));
        letters.is_some_and(|letters| {
            (1..=3).contains(&letters.len()) && letters.bytes().all(|byte| byte.is_ascii_lowercase())
        })
    };
    Some(match device_numbers(name) {
        Some((1 | 7 | 11, _)) => Layer::Pseudo,
        Some((9, _)) => Layer::Raid,
        Some((147 | 199 | 252 | 253 | 254, _)) => Layer::Mapped,
        Some(_) => Layer::Disk,
        None if any(&["loop", "zram", "ram", "sr", "fd", "cd"]) => Layer::Pseudo,
        None if any(&["md"]) => Layer::Raid,
        None if any(&["dm-", "drbd", "bcache", "hdiskpower", "dac", "vxvm", "vxdmp", "zd", "mpath"]) => Layer::Mapped,
        None if lettered("mpath") || lettered("emcpower") => Layer::Mapped,
        None if any(&["nvme", "hdisk", "mmcblk", "cciss/c", "rbd", "nbd", "pmem"]) => Layer::Disk,
        None if ["sd", "vd", "xvd", "hd", "dasd"].into_iter().any(lettered) => Layer::Disk,
        None if solaris_disk(name).is_some() => Layer::Disk,
        None => return by_id(name),
    })
}

/// People call their own volumes HDD2, vdi3 and fd01, so in a table only the kernel's own, unlikelier names count.
pub(super) fn is_surely_a_device(volume: &str, device: &str) -> bool {
    let is_a_word = ["hdd", "vdi", "ram", "sr", "fd", "cd"].iter().any(|word| device.starts_with(word));
    layer(device).is_some() && (!is_a_word || volume.contains("/dev/"))
}

/// The device that a partition, or one path to an NVMe namespace, belongs to.
pub(super) fn parent(name: &str) -> Option<String> {
    if let Some((major, minor)) = device_numbers(name) {
        let is_partition = matches!(major, 8 | 65..=71 | 128..=135 | 202) && minor % 16 != 0;
        return is_partition
            .then(|| format!("{}{}", name.trim_end_matches(|c: char| c.is_ascii_digit()), minor / 16 * 16));
    }
    if by_id(name).is_some() {
        return name.rsplit_once("-part").map(|(whole, _)| whole.to_owned());
    }
    if let Some(whole) = solaris_disk(name) {
        return (whole < name.len()).then(|| name[..whole].to_owned());
    }
    if let Some((controller, rest)) = name.split_once('c').filter(|_| numbered(name, "nvme")) {
        return Some(format!("{controller}n{}", rest.split_once('n')?.1));
    }
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let whole = stem.strip_suffix('p').filter(|whole| whole.ends_with(|c: char| c.is_ascii_digit())).unwrap_or(stem);
    (stem.len() < name.len()).then(|| whole.to_owned())
}

/// In lower case, with Netdata's `dm_0` as the kernel spells it.
pub(super) fn spelt_plainly(volume: &str) -> String {
    volume.to_lowercase().replace("/dev/", " ").replace("dm_", "dm-")
}

/// The device named in "sda", "/dev/sda" or "sda - written bytes". In a table, also in "db1.sda.write" or "disk-sda".
pub(super) fn device_name(volume: &str, in_table: bool) -> String {
    let lower = spelt_plainly(volume);
    let words = || lower.split(|c: char| c.is_whitespace() || "\"{}=():_[]".contains(c));
    let pieces = words().flat_map(|word| word.split(['.', ',', '/'])).flat_map(|word| {
        let mapped = word.find("dm-").filter(|at| *at == 0 || word[..*at].ends_with('-'));
        let digits = |at: usize| word[at + 3..].bytes().take_while(u8::is_ascii_digit).count();
        mapped.map(|at| &word[at..at + 3 + digits(at)]).into_iter().chain(word.split('-'))
    });
    let is_device = |word: &&str| layer(word).is_some();
    let named = lower.split_whitespace().find(|word| by_id(word).is_some());
    let piece = || pieces.filter(|_| in_table).find(is_device);
    named.or_else(piece).or_else(|| words().find(is_device)).unwrap_or(lower.trim()).to_owned()
}
