//! Chooses which of many points to draw. Whatever is left out lies between points that are drawn.

use std::collections::{BTreeMap, BTreeSet};

/// The least and the greatest of each coordinate.
pub(super) fn bounds<'a>(points: impl IntoIterator<Item = &'a [f64; 2]>) -> [[f64; 2]; 2] {
    let widen = |found: [[f64; 2]; 2], point: &[f64; 2]| {
        [0, 1].map(|i| [found[i][0].min(point[i]), found[i][1].max(point[i])])
    };
    points.into_iter().fold([[f64::INFINITY, f64::NEG_INFINITY]; 2], widen)
}

fn cell(value: f64, [least, most]: [f64; 2], cells: usize) -> usize {
    (((value - least) / (most - least) * cells as f64) as usize).min(cells - 1)
}

/// The lowest and the highest point in each of so many strips that run along the axis `up`.
fn envelope(points: &[[f64; 2]], up: usize, strips: usize) -> impl Iterator<Item = usize> {
    let (range, mut found) = (bounds(points)[1 - up], vec![None::<[usize; 2]>; strips]);
    for (index, point) in points.iter().enumerate() {
        let [low, high] = found[cell(point[1 - up], range, strips)].get_or_insert([index; 2]);
        *low = if point[up] < points[*low][up] { index } else { *low };
        *high = if point[up] > points[*high][up] { index } else { *high };
    }
    found.into_iter().flatten().flatten()
}

/// At most `most` points of a line, in their order.
pub(super) fn line(points: &[[f64; 2]], most: usize) -> Vec<[f64; 2]> {
    if points.len() <= most {
        return points.to_vec();
    }
    let kept: BTreeSet<usize> =
        envelope(points, 1, most / 2 - 1).chain([0, points.len() - 1]).collect();
    kept.into_iter().map(|index| points[index]).collect()
}

/// At most `most` points: the outline of them all, and one from each cell of a grid within it.
pub(super) fn dots(points: &[[f64; 2]], most: usize) -> Vec<[f64; 2]> {
    if points.len() <= most {
        return points.to_vec();
    }
    let (range, mut inner) = (bounds(points), Vec::from_iter(0..points.len()));
    for cells in
        std::iter::successors(Some(512), |cells| Some(cells * 3 / 4)).take_while(|cells| *cells > 0)
    {
        let mut is_taken = vec![false; cells * cells];
        inner.retain(|&index| {
            !std::mem::replace(
                &mut is_taken[cell(points[index][0], range[0], cells) * cells
                    + cell(points[index][1], range[1], cells)],
                true,
            )
        });
        if inner.len() <= most / 2 {
            break;
        }
    }
    let kept: BTreeSet<usize> =
        envelope(points, 1, most / 6).chain(envelope(points, 0, most / 12)).chain(inner).collect();
    kept.into_iter().map(|index| points[index]).collect()
}

/// The deviation that is furthest from zero in each square of a grid, and the least and the
/// greatest of all. Crowded ones are moved to the middle of their square.
pub(super) fn map(points: &[[f64; 2]], deviations: &[f64], square: f64) -> Vec<([f64; 2], f64)> {
    let mut cells: BTreeMap<[i32; 2], usize> = BTreeMap::new();
    let key = |index: usize| points[index].map(|part| (part / square).floor() as i32);
    for index in 0..points.len() {
        let kept = cells.entry(key(index)).or_insert(index);
        *kept = if deviations[index].abs() > deviations[*kept].abs() { index } else { *kept };
    }
    let is_crowded = points.len() > 2 * cells.len();
    let by_deviation = |a: &usize, b: &usize| deviations[*a].total_cmp(&deviations[*b]);
    let extremes = [(0..points.len()).min_by(by_deviation), (0..points.len()).max_by(by_deviation)];
    let kept: BTreeSet<usize> = cells.into_values().chain(extremes.into_iter().flatten()).collect();
    kept.into_iter()
        .map(|index| {
            (
                if is_crowded {
                    key(index).map(|part| (f64::from(part) + 0.5) * square)
                } else {
                    points[index]
                },
                deviations[index],
            )
        })
        .collect()
}

#[cfg(test)]
mod tests {
    use crate::known_parts::Random;

    #[test]
    fn a_lone_spike_and_a_lone_pit_are_kept() {
        let mut random = Random::new(1);
        let mut points: Vec<[f64; 2]> =
            (0..100_000).map(|i| [f64::from(i) / 200.0, random.between(0.0, 300.0)]).collect();
        (points[31_415][1], points[31_416][1]) = (300.01, -0.01);
        for kept in [super::line(&points, 500), super::dots(&points, 500)] {
            assert!(
                kept.len() <= 500
                    && kept.contains(&points[31_415])
                    && kept.contains(&points[31_416])
            );
        }
        let places: Vec<[f64; 2]> = points.iter().map(|point| [point[0], 0.0]).collect();
        let kept =
            super::map(&places, &points.iter().map(|point| point[1]).collect::<Vec<f64>>(), 10.0);
        assert!(
            kept.len() <= 52
                && [300.01, -0.01].iter().all(|extreme| kept.iter().any(|mark| mark.1 == *extreme))
        );
    }
}
