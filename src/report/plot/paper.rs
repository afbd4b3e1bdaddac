//! Where a plot's values go on the page, and its axes.

use maud::{Markup, html};

use super::thin::bounds;
use crate::eval::plot::{Mark, Plot, Projection, Scale};
use crate::units::INCH;
use crate::wording::shortest;

/// The page's units in a printed millimetre.
pub(super) const PER_MM: f64 = 4.0;
/// To the left of the axes, above, to the right and below.
const MARGINS: [f64; 4] = [66.0, 10.0, 16.0, 42.0];
const TALLEST: f64 = 330.0;
/// In a polar plot, the radii of the least and of the greatest deviation.
const RADII: [f64; 2] = [62.0, 150.0];

/// A scale's unit, and its size in millimetres or degrees.
pub(super) fn unit(scale: Scale, in_inches: bool) -> (&'static str, f64) {
    match (scale, in_inches) {
        (Scale::Length, false) => ("mm", 1.0),
        (Scale::Length, true) => ("in", INCH),
        (Scale::Deviation, false) => ("µm", 1e-3),
        (Scale::Deviation, true) => ("thou", INCH / 1000.0),
        (Scale::Angle, _) => ("°", 1.0),
        (Scale::Number | Scale::Count, _) => ("", 1.0),
    }
}

/// The greatest of these steps, times a power of ten, that is no more than `value`.
pub(super) fn round_down(value: f64, steps: &[f64]) -> f64 {
    let decade = libm::exp10(libm::log10(value).floor());
    steps
        .iter()
        .map(|step| step * decade)
        .rfind(|round| *round <= value * (1.0 + 1e-9))
        .unwrap_or(decade)
}

pub(super) struct Paper {
    pub size: [f64; 2],
    is_polar: bool,
    /// What each axis shows, and the page's units for one of its own.
    ranges: [[f64; 2]; 2],
    gains: [f64; 2],
    scales: [Scale; 2],
    in_inches: bool,
}

impl Paper {
    /// The room is the most that it may take, across and up.
    pub fn of(plot: &Plot, room: [f64; 2], in_inches: bool) -> Self {
        let (scales, is_polar) =
            (plot.axes.map(|axis| axis.1), plot.projection == Projection::Polar);
        let feet = plot.layers.iter().flat_map(|layer| {
            let width = if let Mark::Bars(width) = layer.mark { Some(width) } else { None };
            width.into_iter().flat_map(|width| {
                layer
                    .points
                    .iter()
                    .flat_map(move |top| [-0.5, 0.5].map(|side| [top[0] + side * width, 0.0]))
            })
        });
        let found = bounds(
            plot.layers.iter().flat_map(|layer| &layer.points).chain(&feet.collect::<Vec<_>>()),
        );
        // Much less than a micrometre is not worth magnifying.
        let spans = [0, 1].map(|i| {
            (found[i][1] - found[i][0]).max(if scales[i] == Scale::Count { 1.0 } else { 1e-3 })
                * 1.08
        });
        let inner = match plot.projection {
            Projection::Polar => [360.0, RADII[1] - RADII[0]],
            Projection::True => [room[0] - MARGINS[0] - MARGINS[2], TALLEST],
            Projection::Free => {
                [room[0] - MARGINS[0] - MARGINS[2], room[1] - MARGINS[1] - MARGINS[3]]
            }
        };
        // A magnification is a round number.
        let mut gains = [0, 1].map(|i| match scales[i] {
            Scale::Length | Scale::Deviation => {
                PER_MM
                    * round_down(
                        inner[i] / spans[i] / PER_MM,
                        &[1.0, 1.2, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0],
                    )
            }
            _ => inner[i] / spans[i],
        });
        let mut inner = inner;
        if plot.projection == Projection::True {
            gains = [gains[0].min(gains[1]); 2];
            inner =
                [(spans[0] * gains[0]).max(240.0).min(inner[0]), (spans[1] * gains[1]).max(120.0)]
                    .map(f64::ceil);
        }
        let mut ranges = [0, 1].map(|i| {
            [-0.5, 0.5].map(|side| (found[i][0] + found[i][1]) / 2.0 + side * inner[i] / gains[i])
        });
        if scales[1] == Scale::Count {
            ranges[1] = [0.0, inner[1] / gains[1]];
        }
        let size = if is_polar {
            [2.0 * RADII[1] + 90.0, 2.0 * RADII[1] + 50.0]
        } else {
            [inner[0] + MARGINS[0] + MARGINS[2], inner[1] + MARGINS[1] + MARGINS[3]]
        };
        Self { size, is_polar, ranges, gains, scales, in_inches }
    }

    pub fn place(&self, [across, up]: [f64; 2]) -> [f64; 2] {
        let up = (up - self.ranges[1][0]) * self.gains[1];
        if self.is_polar {
            return self.around(across, RADII[0] + up);
        }
        [MARGINS[0] + (across - self.ranges[0][0]) * self.gains[0], self.size[1] - MARGINS[3] - up]
    }

    fn around(&self, angle: f64, radius: f64) -> [f64; 2] {
        let (sin, cos) = libm::sincos(angle.to_radians());
        [self.size[0] / 2.0 + radius * cos, self.size[1] / 2.0 - radius * sin]
    }

    /// Each tick's value and its label.
    fn ticks(&self, axis: usize, spacing: f64) -> Vec<(f64, String)> {
        let (size, [from, to]) = (unit(self.scales[axis], self.in_inches).1, self.ranges[axis]);
        let step = match (self.scales[axis], spacing / self.gains[axis] / size) {
            (Scale::Angle, rough @ 30.0..) => [30.0, 45.0, 90.0, 180.0]
                .into_iter()
                .find(|step| 1.5 * step > rough)
                .unwrap_or(360.0 * (rough / 360.0).ceil()),
            (Scale::Count, rough) => round_down(rough, &[1.0, 2.0, 5.0]).max(1.0),
            (_, rough) => round_down(rough, &[1.0, 2.0, 5.0]),
        };
        let first = (from / size / step).ceil();
        (0..40)
            .map(|index| (first + f64::from(index)) * step)
            .take_while(|tick| tick * size <= to)
            .map(|tick| (tick * size, shortest(tick, 7).replace('-', "−")))
            .collect()
    }

    fn title(&self, plot: &Plot, axis: usize) -> String {
        match unit(self.scales[axis], self.in_inches).0 {
            "" => plot.axes[axis].0.to_owned(),
            unit => format!("{} ({unit})", plot.axes[axis].0),
        }
    }

    pub fn axes(&self, plot: &Plot) -> Markup {
        let at = |number: f64| shortest(number, 1);
        if self.is_polar {
            let [x, y] = self.around(0.0, 0.0);
            return html! {
                @for (value, label) in self.ticks(1, 40.0) {
                    @let radius = y - self.place([90.0, value])[1];
                    circle.grid cx=(at(x)) cy=(at(y)) r=(at(radius)) {}
                    text x=(at(x - 4.0)) y=(at(y - radius + 4.0)) text-anchor="end" { (label) }
                }
                @for angle in [0.0, 90.0, 180.0, 270.0] {
                    @let [from, to, label] = [RADII[0] - 6.0, RADII[1] + 4.0, RADII[1] + if angle % 180.0 == 0.0 { 24.0 } else { 14.0 }].map(|radius| self.around(angle, radius));
                    path.grid d={ "M" (at(from[0])) " " (at(from[1])) "L" (at(to[0])) " " (at(to[1])) } {}
                    text x=(at(label[0])) y=(at(label[1] + 4.0)) text-anchor="middle" { (angle) "°" }
                }
                text x=(at(x)) y=(at(y - 3.0)) text-anchor="middle" { (plot.axes[1].0) }
                text x=(at(x)) y=(at(y + 12.0)) text-anchor="middle" { "(" (unit(self.scales[1], self.in_inches).0) ")" }
            };
        }
        let [left, top, right, bottom] =
            [MARGINS[0], MARGINS[1], self.size[0] - MARGINS[2], self.size[1] - MARGINS[3]];
        html! {
            @for (value, label) in self.ticks(0, 110.0) {
                @let x = at(self.place([value, 0.0])[0]);
                path.grid d={ "M" (x) " " (at(top)) "V" (at(bottom + 4.0)) } {}
                text x=(x) y=(at(bottom + 17.0)) text-anchor="middle" { (label) }
            }
            @for (value, label) in self.ticks(1, 55.0) {
                @let y = self.place([0.0, value])[1];
                path.grid d={ "M" (at(left - 4.0)) " " (at(y)) "H" (at(right)) } {}
                text x=(at(left - 7.0)) y=(at(y + 4.0)) text-anchor="end" { (label) }
            }
            rect.frame x=(at(left)) y=(at(top)) width=(at(right - left)) height=(at(bottom - top)) {}
            text x=(at((left + right) / 2.0)) y=(at(bottom + 35.0)) text-anchor="middle" { (self.title(plot, 0)) }
            text transform={ "translate(12 " (at((top + bottom) / 2.0)) ") rotate(-90)" } text-anchor="middle" { (self.title(plot, 1)) }
        }
    }

    /// As in `Magnification in print: 10:1 across, 2000:1 up.`
    pub fn magnification(&self) -> Option<String> {
        let ratio = |axis: usize| {
            let gain = self.gains[axis] / PER_MM;
            matches!(self.scales[axis], Scale::Length | Scale::Deviation)
                .then(|| format!("{}:1", shortest(gain, 6)))
        };
        let said = match (ratio(0), ratio(1)) {
            (_, Some(up)) if self.is_polar => format!("{up} radially"),
            (Some(across), Some(up)) if across == up => across,
            (Some(across), Some(up)) => format!("{across} across, {up} up"),
            (Some(across), None) => format!("{across} across"),
            (None, up) => format!("{} up", up?),
        };
        Some(format!("Magnification in print: {said}."))
    }
}
