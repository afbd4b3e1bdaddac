//! A value in its tolerance, as a bar.

use maud::{Markup, html};

use crate::CheckResult;
use crate::wording::shortest;

const WIDTH: f64 = 176.0;
/// The share of the bar on each side of the tolerance.
const OUTSIDE: f64 = 0.18;

pub(super) fn bar(check: &CheckResult) -> Option<Markup> {
    let (value, basis) = (check.value?, &check.basis);
    // An end with no limit is drawn open, from zero or from as far again as the value is.
    let room = |limit: f64| basis.band.width().unwrap_or(2.0 * (value - limit).abs());
    let [from, to] = match (check.lower, check.upper) {
        (Some(lower), Some(upper)) => [lower, upper],
        (None, Some(upper))
            if basis.band.lower.is_some_and(|lower| lower <= 0.0) && upper > 0.0 =>
        {
            [value.min(0.0), upper]
        }
        (None, Some(upper)) => [upper - room(upper), upper],
        (lower, None) => [lower?, lower? + room(lower?)],
    };
    let share = |at: f64| OUTSIDE + (1.0 - 2.0 * OUTSIDE) * (at - from) / (to - from).max(1e-9);
    let x = |at: f64| shortest((WIDTH * share(at)).clamp(5.0, WIDTH - 5.0), 1);
    let stated = basis.limits.upper.unwrap_or(to).min(to);
    let [left, right] =
        [(check.lower.is_some() || from == 0.0, from, "0"), (check.upper.is_some(), stated, "176")]
            .map(|(is_closed, at, edge)| if is_closed { x(at) } else { edge.to_owned() });
    let pointer = match share(value) {
        ..0.0 => "M0 6l9-6v12z".to_owned(),
        1.0.. => format!("M{WIDTH} 6l-9-6v12z"),
        _ => format!("M{} 15l-5-13h10z", x(value)),
    };
    Some(html! {
        svg class=(check.verdict.word()) viewBox={ "0 0 " (WIDTH) " 24" } role="img" aria-label="The value in its tolerance" {
            path.grid d={ "M0 15H" (WIDTH) } {}
            path.band d={ "M" (left) " 10H" (right) "v10H" (left) "z" } {}
            @if stated < to { path.bonus d={ "M" (x(stated)) " 10H" (x(to)) "v10H" (x(stated)) "z" } {} }
            @for limit in [check.lower, check.upper].into_iter().flatten() {
                @if basis.guard_band > 0.0 { path.guard d={ "M" (x(limit - basis.guard_band)) " 15H" (x(limit + basis.guard_band)) } {} }
                path stroke-width="2" d={ "M" (x(limit)) " 6v18" } {}
            }
            path.pointer d=(pointer) {}
        }
    })
}
