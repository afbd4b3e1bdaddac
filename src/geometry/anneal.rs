//! Box's complex method in two unknowns, with simulated annealing, as Chen et al. use it.

const VERTICES: usize = 6;
const REFLECTION: f64 = 1.3;

/// A place where `cost` is least, searched for from within `reach` of zero. While the temperature
/// is high a worse vertex may be accepted, which lets the complex leave a local minimum.
/// The random numbers have a fixed seed.
pub(crate) fn minimise(cost: impl Fn([f64; 2]) -> f64, reach: f64) -> [f64; 2] {
    let mut state = 0x2545_F491_4F6C_DD1Du64;
    let mut uniform = move || {
        state =
            state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 11) as f64 / (1u64 << 53) as f64
    };
    let (mut best, mut reach) = (([0.0; 2], cost([0.0; 2])), reach);
    // A complex can flatten and stall, so each one is followed by a smaller one about its result.
    for _ in 0..4 {
        let mut complex = [best; VERTICES];
        for vertex in &mut complex[1..] {
            let place = best.0.map(|middle| middle + reach * (2.0 * uniform() - 1.0));
            *vertex = (place, cost(place));
        }
        let mut temperature = complex.iter().map(|vertex| vertex.1 - best.1).fold(0.0, f64::max);
        for _ in 0..150 {
            complex.sort_by(|a, b| b.1.total_cmp(&a.1));
            let (worst, others) = (complex[0], &complex[1..]);
            let centre = [0, 1].map(|i| {
                others.iter().map(|vertex| vertex.0[i]).sum::<f64>() / others.len() as f64
            });
            let tried = [REFLECTION, REFLECTION / 2.0, -0.5].into_iter().map(|factor| {
                let place = [0, 1].map(|i| centre[i] + factor * (centre[i] - worst.0[i]));
                (place, cost(place))
            });
            for vertex in tried {
                complex[0] = vertex;
                if vertex.1 < complex[1].1 - temperature * libm::log(1.0 - uniform()) {
                    break;
                }
            }
            best = complex
                .into_iter()
                .fold(best, |best, vertex| if vertex.1 < best.1 { vertex } else { best });
            temperature *= 0.6;
        }
        reach /= 30.0;
    }
    best.0
}

#[cfg(test)]
mod tests {
    #[test]
    fn finds_the_bottom_of_a_slanting_valley() {
        let found = super::minimise(
            |[x, y]| (x + y - 0.5).powi(2) + 0.01 * (x - y - 0.1).powi(2) + 1e-6,
            1.0,
        );
        assert!((found[0] - 0.3).abs() < 1e-8 && (found[1] - 0.2).abs() < 1e-8, "{found:?}");
    }
}
