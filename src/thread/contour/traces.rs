//! Tells a section's two traces apart, whatever the order of the points.

use std::f64::consts::PI;

use crate::geometry::passes::{self, Extent};
use crate::geometry::{Frame, Vec3};
use crate::thread::{Design, ThreadError};

/// A section, in a frame whose z is roughly the axis, whose x is radial, and whose y is the
/// section's normal.
pub(super) struct Traces {
    pub frame: Frame,
    /// The points of the upper (+x) and the lower trace, in order along z.
    pub members: [Vec<usize>; 2],
}

impl Traces {
    pub fn split(points: &[Vec3], design: &Design) -> Result<Self, ThreadError> {
        let extents = [0, 1, 2].map(|axis| Extent::of(points.len(), |i| points[i][axis]));
        let flat =
            (0..3).rfind(|&axis| extents[axis].width() < 1e-6).ok_or(ThreadError::NotASection)?;
        let (normal, first) = (Vec3::ith(flat, 1.0), Vec3::ith(usize::from(flat == 0), 1.0));
        let few = passes::sample(points, 600);
        // Seen along the axis, the traces are two narrow bands.
        let bands = |angle: f64| {
            let radial = normal.cross(&first) * libm::cos(angle) - first * libm::sin(angle);
            let mut levels: Vec<f64> = few.iter().map(|point| point.dot(&radial)).collect();
            levels.sort_by(f64::total_cmp);
            let gap = levels.windows(2).max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])))?;
            Some((gap[1] - gap[0], radial, (gap[0] + gap[1]) / 2.0))
        };
        let widest = |angles: Vec<f64>| {
            angles
                .into_iter()
                .filter_map(|angle| Some((angle, bands(angle)?)))
                .max_by(|a, b| a.1.0.total_cmp(&b.1.0))
        };
        let (_, (gap, radial, middle)) =
            widest((-45..45).map(|step| f64::from(step) * PI / 90.0).collect())
                .and_then(|(rough, _)| {
                    widest((-10..=10).map(|step| rough + f64::from(step) * PI / 900.0).collect())
                })
                .ok_or(ThreadError::OneTrace)?;
        if gap < 0.25 * design.pitch_diameter() {
            return Err(ThreadError::OneTrace);
        }

        let axis = radial.cross(&normal);
        let along = Extent::of(points.len(), |i| points[i].dot(&axis));
        let frame = Frame::new(
            radial * middle + axis * (along.low + along.high) / 2.0 + normal * extents[flat].low,
            &axis,
            &radial,
        );
        let members = [true, false].map(|upper| {
            let mut members: Vec<usize> =
                (0..points.len()).filter(|&i| (frame.local(&points[i]).x > 0.0) == upper).collect();
            members
                .sort_by(|&a, &b| frame.local(&points[a]).z.total_cmp(&frame.local(&points[b]).z));
            members
        });
        Ok(Self { frame, members })
    }

    /// One trace as (axial, distance from the frame's axis), so that both look like the upper one.
    pub fn profile(&self, points: &[Vec3], trace: usize) -> Vec<[f64; 2]> {
        self.members[trace]
            .iter()
            .map(|&i| self.frame.local(&points[i]))
            .map(|local| [local.z, local.x.abs()])
            .collect()
    }

    /// The point that a place of a trace's profile stands for.
    pub fn point(&self, trace: usize, [along, out]: [f64; 2]) -> Vec3 {
        self.frame.global(&Vec3::new(if trace == 0 { out } else { -out }, 0.0, along))
    }
}
