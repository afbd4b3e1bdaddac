//! Plain surfaces, a flange and a shaft.

use std::f64::consts::TAU;

use super::{Point, Random, polar};

/// `count` points around the z axis at each level. `radius` is given the angle and the level.
pub fn rings(levels: &[f64], count: u32, radius: impl Fn(f64, f64) -> f64) -> Vec<Point> {
    let places = levels
        .iter()
        .flat_map(|&z| (0..count).map(move |i| (TAU * f64::from(i) / f64::from(count), z)));
    places.map(|(angle, z)| polar(radius(angle, z), angle, z)).collect()
}

/// Circles of points on a face square to the z axis. `height` is given the point at z = 0.
pub fn annulus(radii: &[f64], count: u32, height: impl Fn(&Point) -> f64) -> Vec<Point> {
    radii
        .iter()
        .flat_map(|&radius| rings(&[0.0], count, |_, _| radius))
        .map(|point| point + Point::z() * height(&point))
        .collect()
}

/// Rows and columns of points; `place` is given two numbers from 0 to 1.
pub fn grid([columns, rows]: [u32; 2], place: impl Fn(f64, f64) -> Point) -> Vec<Point> {
    let share = |index: u32, count: u32| f64::from(index) / f64::from(count - 1);
    (0..columns * rows)
        .map(|i| place(share(i % columns, columns), share(i / columns, rows)))
        .collect()
}

fn scattered(
    faces: Vec<(&'static str, Vec<Point>)>,
    noise: f64,
    random: &mut Random,
) -> Vec<(&'static str, Point)> {
    let points = faces
        .into_iter()
        .flat_map(|(label, points)| points.into_iter().map(move |point| (label, point)));
    points
        .map(|(label, point)| (label, point + Point::from_fn(|_, _| noise * random.normal())))
        .collect()
}

/// 12 mm thick below z = 0, with a bore on the z axis and six holes on a 70 mm circle.
pub struct Flange {
    pub bore: f64,
    pub holes: f64,
    /// How far all the holes lie along x from their places, and the first one further.
    pub shift: f64,
    pub stray: f64,
    pub noise: f64,
}

impl Flange {
    pub fn probe(&self, random: &mut Random) -> Vec<(&'static str, Point)> {
        let hole = |number: u32| {
            let centre = polar(35.0, TAU * f64::from(number) / 6.0, 0.0)
                + Point::x() * (self.shift + if number == 0 { self.stray } else { 0.0 });
            rings(&[-1.0, -6.0, -11.0], 12, |_, _| self.holes / 2.0)
                .into_iter()
                .map(move |point| point + centre)
        };
        let faces = vec![
            ("face", annulus(&[20.0, 45.0], 12, |_| 0.0)),
            ("back", annulus(&[20.0, 45.0], 12, |_| -12.03)),
            ("bore", rings(&[-1.0, -6.0, -11.0], 24, |_, _| self.bore / 2.0)),
            ("holes", (0..6).flat_map(hole).collect()),
        ];
        scattered(faces, self.noise, random)
    }
}

/// Along z: 20 mm journals at each end, and a 30 mm seat with a shoulder and an 8 mm keyway.
pub struct Shaft {
    /// How far the seat lies off the journals' axis.
    pub eccentricity: f64,
    /// How much higher the shoulder is on one side than on the other, on a 38 mm circle.
    pub wobble: f64,
    pub keyway_offset: f64,
    pub noise: f64,
}

impl Shaft {
    pub fn probe(&self, random: &mut Random) -> Vec<(&'static str, Point)> {
        let journal =
            |start: f64| rings(&[start + 2.0, start + 8.0, start + 14.0], 24, |_, _| 10.004);
        let wall = |side: f64| {
            grid([5, 3], move |u, v| {
                Point::new(12.0 + 2.0 * v, self.keyway_offset + side * 3.99, 55.0 + 20.0 * u)
            })
        };
        let seat = rings(&[42.0, 47.0, 83.0, 88.0], 36, |_, _| 14.997)
            .into_iter()
            .map(|point| point + Point::x() * self.eccentricity);
        let faces = vec![
            ("left", journal(0.0)),
            ("right", journal(124.0)),
            ("seat", seat.collect()),
            ("shoulder", annulus(&[16.0, 19.0], 24, |point| 40.0 + self.wobble * point.y / 38.0)),
            ("keyway", [wall(1.0), wall(-1.0)].concat()),
        ];
        scattered(faces, self.noise, random)
    }
}
