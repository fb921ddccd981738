//! The built-in coasts, borders and cities. public/map/derive.js writes them.

use super::camera::project;
use lagline_engine::placement::{Point, Surface};
use std::sync::LazyLock;

const STEPS_PER_DEGREE: f64 = 200.0;
/// The least step, in projected degrees, of each level of detail.
const DETAIL: [f64; 4] = [0.0, 0.04, 0.15, 0.5];

pub static LAND: LazyLock<Vec<Line>> = LazyLock::new(|| lines(include_bytes!("../../../../public/map/land.bin")));
pub static BORDERS: LazyLock<Vec<Line>> = LazyLock::new(|| lines(include_bytes!("../../../../public/map/borders.bin")));
/// The largest first.
pub static CITIES: LazyLock<Vec<City>> =
    LazyLock::new(|| include_str!("../../../../public/map/cities.tsv").lines().filter_map(city).collect());

/// Projected, with longitudes that run on across the date line.
pub struct Line {
    pub low: Point,
    pub high: Point,
    levels: [Vec<Point>; DETAIL.len()],
}

impl Line {
    /// With no more detail than shows where a pixel is this wide.
    pub fn points(&self, pixel: f64) -> &[Point] {
        &self.levels[DETAIL.iter().rposition(|step| *step <= 2.0 * pixel).unwrap_or(0)]
    }
}

pub struct City {
    pub name: &'static str,
    pub country: &'static str,
    pub at: Point,
}

fn lines(bytes: &[u8]) -> Vec<Line> {
    let mut numbers = bytes.split_inclusive(|byte| *byte < 128).map(|bytes| {
        let zigzag = bytes.iter().rev().fold(0i32, |number, byte| number << 7 | i32::from(byte & 127));
        (zigzag >> 1) ^ -(zigzag & 1)
    });
    let (mut lines, mut at) = (Vec::new(), [0, 0]);
    while let Some(length) = numbers.next() {
        let step = |_| {
            at = at.map(|steps| steps + numbers.next().unwrap_or(0));
            let [x, y] = at.map(|steps| f64::from(steps) / STEPS_PER_DEGREE);
            project(Surface::Globe, Point { x, y })
        };
        let points: Vec<Point> = (0..length).map(step).collect();
        let (low, high) = Surface::Flat.bounds(points.iter().copied()).unwrap_or_default();
        let level = |least: f64| {
            let mut kept = points.clone();
            kept.dedup_by(|next, last| (next.x - last.x).abs().max((next.y - last.y).abs()) < least);
            kept.extend(points.last());
            kept
        };
        lines.push(Line { low, high, levels: DETAIL.map(level) });
    }
    lines
}

fn city(line: &'static str) -> Option<City> {
    let [name, country, x, y] = line.split('\t').collect::<Vec<_>>()[..] else { return None };
    Some(City { name, country, at: Point { x: x.parse().ok()?, y: y.parse().ok()? } })
}

/// In lower case and without accents.
fn plain(name: &str) -> String {
    let parts = if name.is_ascii() { name.to_owned() } else { js_sys::JsString::from(name).normalize("NFD").into() };
    parts.chars().filter(|c| !('\u{300}'..='\u{36f}').contains(c)).collect::<String>().to_lowercase()
}

/// The best few matches: the whole name, then its start, then any part.
pub fn search(typed: &str) -> Vec<&'static City> {
    static NAMES: LazyLock<Vec<String>> = LazyLock::new(|| CITIES.iter().map(|city| plain(city.name)).collect());
    let typed = plain(typed.trim());
    let mut found: Vec<_> = NAMES.iter().zip(CITIES.iter()).filter(|(name, _)| name.contains(&typed)).collect();
    found.sort_by_key(|(name, _)| (**name != typed, !name.starts_with(&typed)));
    found.into_iter().take(6).map(|(_, city)| city).collect()
}
