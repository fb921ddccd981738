//! Whose each volume is: the host that its file states, or else the one that the file's path names.

use super::host_names::{Dates, parts_of};
use super::part::Part;
use super::place::Placed;
use super::{Arrangement, Provenance, Volume};
use crate::sort::Sort;
use std::collections::BTreeMap;

/// A file is compared with this many before it, so that the work does not grow with the square of the files.
const NEIGHBOURS: usize = 32;

/// For each source, the host of each of its volumes.
pub(super) fn hosts_of(sources: &[Placed], arrangement: &Arrangement) -> Vec<Vec<Option<String>>> {
    let named = if arrangement.tells_hosts_apart() { from_paths(sources) } else { vec![None; sources.len()] };
    let of_source = |(placed, named): (&Placed, Option<String>)| {
        let of_volume = |volume: &Volume| {
            let host = stated(volume).map(str::to_owned).or_else(|| named.clone()).or_else(|| volume.host.clone())?;
            Some(arrangement.joined.get(&host).cloned().unwrap_or(host))
        };
        placed.source.volumes.iter().map(of_volume).collect()
    };
    sources.iter().zip(named).map(of_source).collect()
}

/// Many machines call themselves localhost.
fn stated(volume: &Volume) -> Option<&str> {
    volume.host.as_deref().filter(|host| host.split('.').next() != Some("localhost"))
}

struct File<'a> {
    at: usize,
    placed: &'a Placed,
    /// Files with equal paths are one host's.
    path: Vec<String>,
}

fn from_paths(sources: &[Placed]) -> Vec<Option<String>> {
    let needs_a_name = |(_, placed): &(usize, &Placed)| {
        placed.source.provenance == Provenance::Measured && placed.source.volumes.iter().any(|it| stated(it).is_none())
    };
    let file =
        |(at, placed)| File { at, placed, path: parts_of(Placed::name(placed), Some(&Dates::of(&placed.source))) };
    let mut files: Vec<File<'_>> = sources.iter().enumerate().filter(needs_a_name).map(file).collect();
    files.order_by_key(|file| (file.placed.span().from, file.placed.total));
    for group in grouped(&files, |file| Some(file.path.join("/").to_lowercase())).into_values() {
        group[1..].iter().for_each(|at| files[*at].path = files[group[0]].path.clone());
    }
    take_folders(&mut files);
    part_rivals(&mut files);
    join_copies(&mut files);

    // A host is called by as much of the end of its path as tells it from the others.
    let mut paths: Vec<&[String]> = files.iter().map(|file| &file.path[..]).collect();
    paths.order_by(Ord::cmp);
    paths.dedup();
    let mut endings: BTreeMap<String, usize> = BTreeMap::new();
    let endings_of = |path: &[String]| (0..path.len()).rev().map(|from| path[from..].join("/")).collect::<Vec<_>>();
    paths.iter().flat_map(|path| endings_of(path)).for_each(|ending| *endings.entry(ending).or_default() += 1);
    let mut names = vec![None; sources.len()];
    for file in &files {
        let mut own = endings_of(&file.path);
        names[file.at] = own.iter().find(|ending| endings[*ending] == 1).cloned().or(own.pop());
    }
    names
}

/// The places of the files under each key, in order of time.
fn grouped(files: &[File<'_>], key: impl Fn(&File<'_>) -> Option<String>) -> BTreeMap<String, Vec<usize>> {
    let mut groups: BTreeMap<String, Vec<usize>> = BTreeMap::new();
    for (at, key) in files.iter().enumerate().filter_map(|(at, file)| Some((at, key(file)?))) {
        groups.entry(key).or_default().push(at);
    }
    groups
}

/// The files of a group that were mostly measured at the same time as an earlier one, with which they pass a test.
fn concurrent(files: &[File<'_>], group: &[usize], test: impl Fn(&File<'_>, &File<'_>) -> bool) -> Vec<usize> {
    let holds = |own: &File<'_>, other: &File<'_>| {
        let (a, b) = (own.placed.span(), other.placed.span());
        a.overlap(b).is_some_and(|common| common.length().0 * 2 > a.length().min(b.length()).0) && test(own, other)
    };
    let has_rival =
        |at: &usize| group[..*at].iter().rev().take(NEIGHBOURS).any(|it| holds(&files[group[*at]], &files[*it]));
    (1..group.len()).filter(has_rival).map(|at| group[at]).collect()
}

/// A folder is the host if its files have one name or mere numbers, follow one another, and are named as in other folders.
fn take_folders(files: &mut [File<'_>]) {
    let folder = |file: &File<'_>| Some(file.path.split_last().filter(|it| !it.1.is_empty())?.1.join("/"));
    let namesakes = grouped(files, |file| folder(file).and(file.path.last().cloned()));
    let folders = grouped(files, folder);
    let mut is_in_turn = vec![false; files.len()];
    let is_numbered =
        |at: &usize| files[*at].path.last().is_some_and(|name| name.bytes().all(|it| it.is_ascii_digit()));
    let follow = |group: &&Vec<usize>| {
        group.iter().all(|at| files[*at].path == files[group[0]].path)
            || group.iter().all(is_numbered) && concurrent(files, group, |a, b| a.path != b.path).is_empty()
    };
    for group in folders.values().filter(follow) {
        group.iter().for_each(|at| is_in_turn[*at] = true);
    }
    let mut is_usual = vec![false; files.len()];
    for group in namesakes.values() {
        let is_elsewhere = group.iter().any(|at| files[*at].path != files[group[0]].path);
        let holds = is_elsewhere && group.iter().all(|at| is_in_turn[*at]);
        group.iter().for_each(|at| is_usual[*at] = holds);
    }
    let within_hosts = folders.into_values().filter(|group| group.iter().all(|at| is_usual[*at])).flatten();
    within_hosts.for_each(|at| drop(files[at].path.pop()));
}

/// One host cannot write two things to one volume at once, so what looked like a date was part of the name.
fn part_rivals(files: &mut [File<'_>]) {
    let are_rivals =
        |own: &File<'_>, other: &File<'_>| namesakes(own, other).any(|(a, b)| !a.repeats(&b, &a.common_time(&b)));
    for group in grouped(files, |file| Some(file.path.join("/"))).into_values() {
        let rivals = concurrent(files, &group, are_rivals);
        let renamed = if rivals.len() + 1 == group.len() && !rivals.is_empty() { group } else { rivals };
        renamed.into_iter().for_each(|at| files[at].path = parts_of(files[at].placed.name(), None));
    }
}

/// No two servers write the very same, so such files are one host's. But a whole file that was copied under another
/// number stands for another server, which is also the safe reading.
fn join_copies(files: &mut [File<'_>]) {
    let stems: Vec<String> =
        files.iter().map(|file| file.path.join("/").replace(|c: char| c.is_ascii_digit(), "")).collect();
    for at in 1..files.len() {
        let own = &files[at];
        let is_copy = |before: &usize| {
            let other = &files[*before];
            let is_model = stems[at] == stems[*before] && own.placed.span() == other.placed.span();
            own.path != other.path
                && own.placed.shift == other.placed.shift
                && !is_model
                && namesakes(own, other).any(|(a, b)| a.is_telling_copy_of(&b))
        };
        if let Some(before) = (at.saturating_sub(NEIGHBOURS)..at).find(is_copy) {
            let (old, new) = (own.path.clone(), files[before].path.clone());
            files.iter_mut().filter(|file| file.path == old).for_each(|file| file.path = new.clone());
        }
    }
}

/// The first few volumes that two files call the same.
fn namesakes<'a>(own: &'a File<'_>, other: &'a File<'_>) -> impl Iterator<Item = (Part, Part)> + 'a {
    let pair = |(index, volume): (usize, &Volume)| {
        let theirs = other.placed.source.volumes.iter().position(|it| it.name == volume.name)?;
        Some((Part::new(own.placed, index), Part::new(other.placed, theirs)))
    };
    let is_busy = |(_, volume): &(usize, &Volume)| !volume.cells.is_empty();
    own.placed.source.volumes.iter().enumerate().filter(is_busy).take(8).filter_map(pair)
}
