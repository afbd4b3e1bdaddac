//! Draws a plot as SVG. Each kind of mark has a shape of its own, so colour is never needed.

mod paper;
mod thin;

use maud::{Markup, html};

use crate::eval::plot::{Layer, Mark, Plot, Scale};
use crate::wording::shortest;
use paper::{PER_MM, Paper, round_down, unit};

/// How a page draws its plots.
#[derive(Clone, Copy)]
pub(super) struct Pen {
    pub in_inches: bool,
    /// The most marks in one layer.
    pub most_marks: usize,
    /// The most that a plot takes up, in quarters of a printed millimetre.
    pub room: [f64; 2],
}

/// A map's marks come in so many sizes, on each side of zero.
const GRADES: usize = 4;

fn path(
    points: impl IntoIterator<Item = [f64; 2]>,
    command: impl Fn(usize) -> char,
    after: &str,
) -> String {
    points
        .into_iter()
        .enumerate()
        .map(|(index, [x, y])| {
            format!("{}{} {}{after}", command(index), shortest(x, 1), shortest(y, 1))
        })
        .collect()
}

fn stamps(points: impl IntoIterator<Item = [f64; 2]>, shape: &str) -> String {
    path(points, |_| 'M', shape)
}

/// Plus is a filled dot, and minus a hollow square.
fn graded(points: impl IntoIterator<Item = [f64; 2]>, is_plus: bool, grade: usize) -> Markup {
    let size = 2 * (grade + 1);
    html! {
        @if is_plus {
            path.plus stroke-width=(size + 1) d=(stamps(points, "h0")) {}
        } @else {
            path.minus d=(stamps(points, &format!("m-{0}-{0}h{size}v{size}h-{size}z", size / 2))) {}
        }
    }
}

/// `points` are on the page.
fn marks(mark: &Mark, points: Vec<[f64; 2]>) -> Markup {
    let line = |points| path(points, |index| if index == 0 { 'M' } else { 'L' }, "");
    let (class, shape) = match mark {
        Mark::Dots => (if points.len() > 300 { "dots many" } else { "dots" }, stamps(points, "h0")),
        Mark::Crosses => ("crosses", stamps(points, "m-3 0h6m-3-3v6")),
        Mark::Deciding => ("deciding", stamps(points, "m0-8l8 8l-8 8l-8-8z")),
        Mark::Trace => ("trace", line(points)),
        Mark::Limit => ("limit", line(points)),
        Mark::OtherLimit => ("limit other", line(points)),
        Mark::Guide => ("guide", line(points)),
        Mark::Map(_) | Mark::Bars(_) => return html! {},
    };
    html! { path class=(class) d=(shape) {} }
}

fn key(sample: Markup, name: &str) -> Markup {
    html! { span.key { svg viewBox="0 0 28 18" aria-hidden="true" { (sample) } (name) } " " }
}

impl Pen {
    /// The marks, and their entries in the legend.
    fn layer(self, layer: &Layer, paper: &Paper) -> (Markup, Markup) {
        let placed = |points: &[[f64; 2]]| {
            points.iter().map(|point| paper.place(*point)).collect::<Vec<[f64; 2]>>()
        };
        let (points, sample) = match &layer.mark {
            Mark::Map(deviations) => {
                return self.map(&layer.name, &placed(&layer.points), deviations, paper);
            }
            Mark::Bars(width) => {
                let bar = |&[x, y]: &[f64; 2]| {
                    path(
                        placed(&[
                            [x - width / 2.0, 0.0],
                            [x - width / 2.0, y],
                            [x + width / 2.0, y],
                            [x + width / 2.0, 0.0],
                        ]),
                        |index| if index == 0 { 'M' } else { 'L' },
                        "",
                    ) + "z"
                };
                return (
                    html! { path.bars d=(layer.points.iter().map(bar).collect::<String>()) {} },
                    html! {},
                );
            }
            Mark::Dots | Mark::Crosses | Mark::Deciding => (
                thin::dots(
                    &layer.points,
                    self.most_marks / if let Mark::Dots = layer.mark { 1 } else { 2 },
                ),
                vec![[14.0, 9.0]],
            ),
            Mark::Trace => {
                (thin::line(&layer.points, self.most_marks), vec![[0.0, 9.0], [28.0, 9.0]])
            }
            Mark::Limit | Mark::OtherLimit | Mark::Guide => {
                (thin::line(&layer.points, self.most_marks.max(150)), vec![[0.0, 9.0], [28.0, 9.0]])
            }
        };
        (marks(&layer.mark, placed(&points)), key(marks(&layer.mark, sample), &layer.name))
    }

    fn map(
        self,
        name: &str,
        points: &[[f64; 2]],
        deviations: &[f64],
        paper: &Paper,
    ) -> (Markup, Markup) {
        let kept = thin::map(
            points,
            deviations,
            (paper.size[0] * paper.size[1] / self.most_marks as f64).sqrt().max(10.0),
        );
        let [least, most] =
            [f64::min, f64::max].map(|pick| deviations.iter().copied().fold(0.0, pick));
        let (unit, size) = unit(Scale::Deviation, self.in_inches);
        let step = size
            / round_down(
                size * GRADES as f64 / most.max(-least).max(2e-4),
                &[1.0, 1.25, 2.0, 2.5, 4.0, 5.0],
            );
        let grade = |deviation: f64| {
            (deviation >= 0.0, ((deviation.abs() / step) as usize).min(GRADES - 1))
        };
        let all = (0..GRADES)
            .rev()
            .map(|grade| (false, grade))
            .chain((0..GRADES).map(|grade| (true, grade)));
        let amount = |deviation: f64| {
            shortest(deviation / size, (1.0 - libm::log10(step / size).floor()).max(1.0) as usize)
                .replace('-', "−")
        };
        let drawn = html! { @for (is_plus, which) in all.clone() { (graded(kept.iter().filter(|mark| grade(mark.1) == (is_plus, which)).map(|mark| mark.0), is_plus, which)) } };
        let legend = html! {
            span.key { (name) " from " (amount(least)) " to " @if amount(most) != "0" { "+" } (amount(most)) " " (unit) @if kept.len() < points.len() { ", the extreme of each square" } "; each mark stands for up to" } " "
            @for (is_plus, which) in all { (key(graded([[18.0, 9.0]], is_plus, which), &format!("{}{}", if is_plus { "+" } else { "−" }, amount(step * (which + 1) as f64)))) }
        };
        (drawn, legend)
    }

    pub fn draw(self, plot: &Plot) -> Markup {
        let layers: Vec<&Layer> =
            plot.layers.iter().filter(|layer| !layer.points.is_empty()).collect();
        if layers.is_empty() {
            return html! {};
        }
        let paper = Paper::of(plot, self.room, self.in_inches);
        let drawn: Vec<(Markup, Markup)> =
            layers.iter().map(|layer| self.layer(layer, &paper)).collect();
        let is_listed = |index: usize| {
            !layers[index].name.is_empty()
                && layers[..index].iter().all(|earlier| earlier.name != layers[index].name)
        };
        let is_thinned = layers.iter().any(|layer| {
            layer.points.len() > self.most_marks && !matches!(layer.mark, Mark::Map(_))
        });
        html! {
            figure {
                svg.plot role="img" aria-label=(plot.title) viewBox={ "0 0 " (paper.size[0]) " " (paper.size[1]) } width={ (paper.size[0] / PER_MM) "mm" } {
                    (paper.axes(plot))
                    @for (marks, _) in &drawn { (marks) }
                }
                figcaption {
                    p { @for (_, (_, key)) in drawn.iter().enumerate().filter(|layer| is_listed(layer.0)) { (key) } }
                    p { b { (plot.title) "." } " " (plot.caption) " " (paper.magnification().unwrap_or_default()) @if is_thinned { " The points are thinned, and their extremes kept." } }
                }
            }
        }
    }
}
