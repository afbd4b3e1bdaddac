//! Says what the points show, when they do not show the drawing's thread.

use super::ripple::{Ripple, Shell};
use super::{Quarry, find, sleeves};
use crate::geometry::passes::{self, Extent};
use crate::geometry::{Hand, Spread, Vec3, cylinder};
use crate::thread::{Design, ThreadError, describe};

const UNIT_SLIPS: [(f64, &str); 6] = [
    (25.4, "they seem to be in inches and read as millimetres"),
    (1000.0, "they seem to be in metres and read as millimetres"),
    (1.0 / 25.4, "they seem to be in millimetres and read as inches"),
    (
        0.001,
        "they seem to be in micrometres and read as millimetres, or in millimetres and read as metres",
    ),
    (10.0, "they seem to be in centimetres; export them in millimetres"),
    (1000.0 / 25.4, "they seem to be in metres and read as inches"),
];

pub(super) fn diagnose(pool: &[Vec3], quarry: Quarry) -> ThreadError {
    wrong_unit(pool, quarry)
        .or_else(|| too_short(pool, quarry))
        .or_else(|| plain_cylinder(pool, quarry))
        .or_else(|| Some(other_thread(pool, quarry)?.0))
        .unwrap_or(ThreadError::NoThread)
}

fn wrong_unit(pool: &[Vec3], quarry: Quarry) -> Option<ThreadError> {
    let size = Spread::of(pool).size() / quarry.middle_radius();
    UNIT_SLIPS.into_iter().filter(|(factor, _)| (0.15..40.0).contains(&(size * factor))).find_map(
        |(factor, hint)| {
            let scaled: Vec<Vec3> =
                passes::sample(pool, 10_000).iter().map(|point| point * factor).collect();
            let (_, found) = find(&scaled, &scaled, quarry)?;
            let right_size =
                (2.0 * found.radius / quarry.design.pitch_diameter() - 1.0).abs() < 0.15;
            right_size
                .then(|| ThreadError::WrongUnit { factor: (factor * 1e4).round() / 1e4, hint })
        },
    )
}

/// A ring of the right size that is too thin to show a pitch.
fn too_short(pool: &[Vec3], quarry: Quarry) -> Option<ThreadError> {
    let spread = Spread::of(pool);
    let pitches =
        Extent::of(pool.len(), |i| pool[i].dot(&spread.axes[0])).width() / quarry.design.pitch;
    let ring = (spread.deviations[1] * std::f64::consts::SQRT_2 / quarry.middle_radius() - 1.0)
        .abs()
        < 0.2;
    (ring && pitches < 1.5).then_some(ThreadError::TooShort { pitches })
}

pub(super) fn clearly_another(pool: &[Vec3], quarry: Quarry) -> Option<ThreadError> {
    other_thread(pool, quarry).and_then(|(error, is_clear)| is_clear.then_some(error))
}

/// Looks for a ripple of any pitch, hand and number of starts. Also says whether it is beyond
/// doubt another thread than the drawing's.
fn other_thread(pool: &[Vec3], quarry: Quarry) -> Option<(ThreadError, bool)> {
    let design = quarry.design;
    let few = passes::sample(pool, 5000);
    let most_starts = design.starts.max(4) as i32;
    let ripple_in = |shell: Shell| {
        let (lowest, highest) = (0.25 / design.pitch, 4.0 / design.pitch);
        // Single starts come last, and so win where a few scan lines make windings look alike.
        let windings = (1..=most_starts).rev().flat_map(|starts| [-starts, starts]);
        let ripples = windings.map(|winding| {
            shell.strongest(f64::from(winding), (lowest + highest) / 2.0, (highest - lowest) / 2.0)
        });
        let best =
            ripples.reduce(
                |best, next| if next.coherence >= 0.99 * best.coherence { next } else { best },
            )?;
        // A sleeve that is merely off centre also ripples, but slowly and faintly.
        let is_thread = shell.length > 1.5 * best.pitch && shell.roughness() > 0.05 * best.pitch;
        (shell.points.len() >= 100 && is_thread).then_some((best, shell.sleeve.radius))
    };
    let shells =
        sleeves::candidates(&few, quarry).take(10).map(|sleeve| Shell::new(&few, &sleeve, design));
    let (ripple, radius): (Ripple, f64) =
        shells.filter_map(ripple_in).max_by(|a, b| a.0.coherence.total_cmp(&b.0.coherence))?;

    let hand = if ripple.winding > 0.0 { Hand::Right } else { Hand::Left };
    let mut seen = Design {
        hand,
        starts: ripple.winding.abs() as u32,
        pitch_diameters: [2.0 * radius; 2],
        ..design.with_pitch(ripple.pitch)
    };
    let fitted = find(pool, pool, Quarry { design: &seen, ..quarry });
    match fitted {
        Some((_, model)) => {
            (seen.pitch, seen.pitch_diameters) = (model.pitch, [2.0 * model.radius; 2])
        }
        // Points at two heights only have a ripple at twice the pitch's frequency.
        None if ripple.coherence < 0.45 || seen.starts != design.starts => return None,
        None => {}
    }
    let same = seen.winding() == design.winding()
        && (seen.pitch / design.pitch - 1.0).abs() < super::PITCH_RANGE;
    let mut found = describe(&seen);
    if same {
        found.push_str(", whose flanks have another form or are badly damaged");
    }
    let is_clear = !same && fitted.is_some_and(|(agreement, _)| agreement.is_clear());
    Some((ThreadError::WrongThread { found, expected: describe(design) }, is_clear))
}

fn plain_cylinder(pool: &[Vec3], quarry: Quarry) -> Option<ThreadError> {
    let fit = cylinder::fit(&passes::sample(pool, 2000), None).ok()?;
    let diameter = 2.0 * (fit.model.radius - quarry.design.side.sign() * quarry.ball_radius);
    (fit.rms < 0.05 * quarry.design.depth()).then_some(ThreadError::PlainCylinder(diameter))
}
