//! A simulated plate of 130 × 90 × 12 mm with one bore, probed on three faces and in the bore.
//! Its top is z = 0, its left side x = 0 and its front y = 0.

use std::f64::consts::TAU;

use super::{Point, Random, polar};

#[derive(Clone, Copy)]
pub struct Plate {
    pub bore_diameter: f64,
    /// Where the bore's axis meets the top.
    pub bore_at: [f64; 2],
    /// How far the axis has moved in x by the time it reaches the bottom.
    pub bore_lean: f64,
    /// How far the middle of the top lies below its corners.
    pub hollow: f64,
    /// How far the left side's lowest row of points stands out from its highest.
    pub left_lean: f64,
    pub ball_diameter: f64,
    /// Standard deviation, along the surface's normal.
    pub noise: f64,
}

impl Plate {
    pub fn perfect() -> Self {
        Self {
            bore_diameter: 40.0,
            bore_at: [55.0, 40.0],
            bore_lean: 0.0,
            hollow: 0.0,
            left_lean: 0.0,
            ball_diameter: 0.0,
            noise: 0.0,
        }
    }

    pub fn probe(&self, random: &mut Random) -> Vec<(&'static str, Point)> {
        let mut points = Vec::new();
        let mut touch = |label: &'static str, point: Point, normal: Point| {
            let standoff = self.ball_diameter / 2.0 + self.noise * random.normal();
            points.push((label, point + normal.normalize() * standoff));
        };
        let across =
            |count: u32| (0..count).map(move |i| 2.0 * f64::from(i) / f64::from(count - 1) - 1.0);
        for (u, v) in across(7).flat_map(|u| across(5).map(move |v| (u, v))) {
            let (x, y) = (65.0 + 60.0 * u, 45.0 + 40.0 * v);
            if libm::hypot(x - self.bore_at[0], y - self.bore_at[1]) > 22.0 {
                touch(
                    "top",
                    Point::new(x, y, self.hollow * (u * u + v * v - 2.0) / 2.0),
                    Point::z(),
                );
            }
        }
        for (u, depth) in across(7).flat_map(|u| [2.0, 6.0, 10.0].map(|depth| (u, depth))) {
            let lean = self.left_lean / 8.0;
            touch(
                "left",
                Point::new(lean * (10.0 - depth), 45.0 + 40.0 * u, -depth),
                Point::new(-1.0, 0.0, lean),
            );
            touch("front", Point::new(65.0 + 60.0 * u, 0.0, -depth), -Point::y());
        }
        let axis = Point::new(self.bore_lean, 0.0, -12.0).normalize();
        for (depth, step) in
            [2.0, 6.0, 10.0].into_iter().flat_map(|depth| (0..12).map(move |step| (depth, step)))
        {
            let around = polar(1.0, TAU * f64::from(step) / 12.0, 0.0);
            let outward = axis.cross(&Point::y()) * around.x + Point::y() * around.y;
            let centre = Point::new(self.bore_at[0], self.bore_at[1], 0.0) + axis * depth;
            touch("bore", centre + outward * self.bore_diameter / 2.0, -outward);
        }
        points.sort_by_key(|(label, _)| {
            ["top", "left", "front", "bore"].iter().position(|known| known == label)
        });
        points
    }
}
