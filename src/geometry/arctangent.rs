//! An arctangent with no branch and no table, so that a loop over it becomes vector code. It uses
//! only exactly rounded operations, and so gives the same bits on any processor.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI, SQRT_2};

/// A Chebyshev fit of (atan(t) / t − 1) / t², as a polynomial in t², for t up to tan(π/8).
const TERMS: [f64; 11] = [
    -0.333_333_333_333_333_3,
    0.199_999_999_999_955_13,
    -0.142_857_142_846_651_8,
    0.111_111_110_151_467_14,
    -0.090_909_045_736_690_6,
    0.076_921_830_873_420_26,
    -0.066_645_099_898_180_45,
    0.058_581_362_519_061_465,
    -0.050_853_834_888_428_31,
    0.039_229_744_536_612_23,
    -0.019_174_543_572_021_332,
];

/// The angle of the point (x, y), from −π to π, to within 10⁻¹⁵.
#[inline(always)]
pub(crate) fn bearing(x: f64, y: f64) -> f64 {
    let is_steep = y.abs() > x.abs();
    let (short, long) = if is_steep { (x.abs(), y.abs()) } else { (y.abs(), x.abs()) };
    // Past π/8, the point is first turned back by π/4.
    let (turn, above, below) = if short > (SQRT_2 - 1.0) * long {
        (FRAC_PI_4, short - long, short + long)
    } else {
        (0.0, short, long)
    };
    let t = above / (below + f64::MIN_POSITIVE);
    let (u, c) = (t * t, &TERMS);
    let (u2, u4) = (u * u, u * u * (u * u));
    let series = (c[0] + c[1] * u + (c[2] + c[3] * u) * u2)
        + (c[4] + c[5] * u + (c[6] + c[7] * u) * u2) * u4
        + (c[8] + c[9] * u + c[10] * u2) * (u4 * u4);
    let in_octant = turn + (t + t * u * series);
    let in_quadrant = if is_steep { FRAC_PI_2 - in_octant } else { in_octant };
    (if x < 0.0 { PI - in_quadrant } else { in_quadrant }).copysign(y)
}

#[cfg(test)]
mod tests {
    use crate::known_parts::Random;

    #[test]
    fn it_agrees_with_libm_all_round() {
        let mut random = Random::new(1);
        let corners = [-1.0, 0.0, 1.0].into_iter().flat_map(|x| [-1.0, 0.0, 1.0].map(|y| [x, y]));
        let strewn = (0..100_000)
            .map(|_| [(); 2].map(|()| random.normal() * libm::exp(3.0 * random.normal())));
        corners.chain(strewn).for_each(|[x, y]| {
            assert!((super::bearing(x, y) - libm::atan2(y, x)).abs() < 1e-15, "{x} {y}")
        });
    }
}
