//! From places to pixels and back. The globe is in Mercator's projection, and wraps round.

use lagline_engine::placement::{EARTH_RADIUS_KM, Point, Surface};

const LAST_LATITUDE: f64 = 85.0;

pub type Pixel = (f64, f64);

/// On the globe, in degrees of longitude on both axes.
pub fn project(surface: Surface, at: Point) -> Point {
    let stretched = || at.y.clamp(-LAST_LATITUDE, LAST_LATITUDE).to_radians().tan().asinh().to_degrees();
    if surface == Surface::Globe { Point { y: stretched(), ..at } } else { at }
}

#[derive(Clone, Copy, PartialEq)]
pub struct Camera {
    pub surface: Surface,
    /// Projected.
    pub centre: Point,
    /// Pixels in a projected unit.
    pub scale: f64,
    pub width: f64,
    pub height: f64,
}

impl Camera {
    pub fn fitting(surface: Surface, points: impl IntoIterator<Item = Point>, width: f64, height: f64) -> Self {
        let whole = (Point { x: -180.0, y: -50.0 }, Point { x: 180.0, y: 65.0 });
        let (low, high) = surface.bounds(points).unwrap_or(whole);
        let (low, high) = (project(surface, low), project(surface, high));
        let least = if surface == Surface::Globe && low == high { 2.0 } else { 0.05 };
        let scale = ((width - 150.0) / (high.x - low.x).max(least)).min((height - 70.0) / (high.y - low.y).max(least));
        let centre = Point { x: (low.x + high.x) / 2.0, y: (low.y + high.y) / 2.0 };
        Self { surface, centre, scale, width, height }.limited()
    }

    fn scale_within(self, scale: f64) -> f64 {
        match self.surface {
            Surface::Globe => scale.clamp(self.width.max(self.height) / 360.0, 50_000.0),
            Surface::Flat => scale.clamp(0.002, 2_000.0),
        }
    }

    pub fn limited(mut self) -> Self {
        self.scale = self.scale_within(self.scale);
        if self.surface == Surface::Globe {
            let reach = (179.0 - self.height / 2.0 / self.scale).max(0.0);
            self.centre.y = self.centre.y.clamp(-reach, reach);
        }
        self
    }

    /// The width of the world in pixels, where it wraps.
    pub fn period(self) -> Option<f64> {
        (self.surface == Surface::Globe).then_some(360.0 * self.scale)
    }

    pub fn pixel_of_projected(self, at: Point) -> Pixel {
        (
            self.width / 2.0 + (at.x - self.centre.x) * self.scale,
            self.height / 2.0 - (at.y - self.centre.y) * self.scale,
        )
    }

    /// Of the repeats of a place, the one nearest to the pixel column `x`.
    pub fn pixel_near(self, at: Point, x: f64) -> Pixel {
        let pixel = self.pixel_of_projected(project(self.surface, at));
        (pixel.0 + self.period().map_or(0.0, |period| period * ((x - pixel.0) / period).round()), pixel.1)
    }

    pub fn pixel(self, at: Point) -> Pixel {
        self.pixel_near(at, self.width / 2.0)
    }

    /// To about 10 m.
    pub fn place(self, (x, y): Pixel) -> Point {
        let (x, y) =
            (self.centre.x + (x - self.width / 2.0) / self.scale, self.centre.y - (y - self.height / 2.0) / self.scale);
        let (y, steps) =
            if self.surface == Surface::Globe { (y.to_radians().sinh().atan().to_degrees(), 1e4) } else { (y, 1e2) };
        let at = self.surface.wrapped(Point { x, y });
        Point { x: (at.x * steps).round() / steps, y: (at.y * steps).round() / steps }
    }

    pub fn shows(self, (x, y): Pixel, margin: f64) -> bool {
        (-margin..self.width + margin).contains(&x) && (-margin..self.height + margin).contains(&y)
    }

    /// With the map moved by some pixels.
    pub fn panned(self, (x, y): Pixel) -> Self {
        Self { centre: Point { x: self.centre.x - x / self.scale, y: self.centre.y + y / self.scale }, ..self }
            .limited()
    }

    /// What is under the pixel stays there.
    pub fn zoomed(self, factor: f64, (x, y): Pixel) -> Self {
        let scale = self.scale_within(self.scale * factor);
        let drift = 1.0 - scale / self.scale;
        Self { scale, ..self }.panned(((x - self.width / 2.0) * drift, (y - self.height / 2.0) * drift))
    }

    /// A round distance in km, and its length in pixels at the middle of the map.
    pub fn scale_bar(self) -> (f64, f64) {
        let per_unit = match self.surface {
            Surface::Globe => EARTH_RADIUS_KM.to_radians() / self.centre.y.to_radians().cosh(),
            Surface::Flat => 1.0,
        };
        let most = 130.0 / self.scale * per_unit;
        let power = 10f64.powf(most.log10().floor());
        let km = [5.0, 2.0].into_iter().map(|times| times * power).find(|km| *km <= most).unwrap_or(power);
        (km, km / per_unit * self.scale)
    }
}
