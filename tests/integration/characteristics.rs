//! Each characteristic, on parts that are made with a known error: just inside the limit, and
//! just outside it.

use libm::{cos, sin};

use crate::simulate::{Point, Random, annulus, grid, polar, rings};
use crate::support::{Result, labelled};

/// Three faces of a block below z = 0, and a journal on the z axis above it.
const BLOCK: &str = r#"cloud scan { unit: mm }
plane top { points: scan["top"], at: (0, 0, 0) mm, normal: +z }
plane left { points: scan["left"], at: (-50, 0, 0) mm, normal: -x }
plane front { points: scan["front"], at: (0, -40, 0) mm, normal: -y }
cylinder journal { points: scan["journal"], side: external, at: (0, 0, 0) mm, axis: +z, length: 40 mm }
datum A = top
datum B = left
datum C = front
datum D = journal
"#;

/// Inspects a feature `f` of the block. `feature` is its kind and its fields.
pub fn on_block(standard: &str, feature: &str, points: &[Point], lines: &str, seed: u64) -> Result {
    let faces = [
        ("top", grid([4, 4], |u, v| Point::new(100.0 * u - 50.0, 80.0 * v - 40.0, 0.0))),
        ("left", grid([4, 2], |u, v| Point::new(-50.0, 80.0 * u - 40.0, -1.0 - 20.0 * v))),
        ("front", grid([4, 2], |u, v| Point::new(100.0 * u - 50.0, -40.0, -1.0 - 20.0 * v))),
        ("journal", rings(&[1.0, 20.0, 39.0], 12, |_, _| 10.0)),
        ("f", points.to_vec()),
    ];
    let mut all: Vec<(&str, Point)> = faces
        .iter()
        .flat_map(|(label, points)| points.iter().map(|point| (*label, *point)))
        .collect();
    Random::new(seed).shuffle(&mut all);
    let (kind, fields) = feature.split_once(' ').unwrap_or((feature, ""));
    Result::of(
        &format!(
            "part \"p\" {{ standard: {standard} }}\n{BLOCK}{kind} f {{ points: scan[\"f\"], {fields} }}\n{lines}"
        ),
        &labelled(&all, seed),
    )
}

/// `make` gives a part whose characteristic has the value that it is asked for.
#[track_caller]
fn holds(feature: &str, call: &str, make: impl Fn(f64) -> Vec<Point>) {
    let standards: &[&str] =
        if call.starts_with("concentricity") { &["asme", "iso"] } else { &["asme"] };
    for (seed, value, verdict) in [(1, 0.0499, "pass"), (2, 0.0501, "fail")] {
        for standard in standards {
            on_block(standard, feature, &make(value), &format!("check c: {call} <= 0.05 mm"), seed)
                .near("c", value, 2e-6)
                .verdict("c", verdict);
        }
    }
}

pub fn moved(points: Vec<Point>, by: impl Fn(&Point) -> [f64; 3]) -> Vec<Point> {
    points.iter().map(|point| point + Point::from(by(point))).collect()
}

/// 10 mm across, from z = 0 down to −10.
pub fn hole() -> Vec<Point> {
    rings(&[-0.5, -5.0, -9.5], 16, |_, _| 5.0)
}

/// Both faces of a width across y.
fn slot(middle: impl Fn(f64) -> f64) -> Vec<Point> {
    [3.0, -3.0]
        .iter()
        .flat_map(|side| {
            grid([5, 3], |u, v| Point::new(15.0 + 20.0 * u, side + middle(u), -1.0 - 8.0 * v))
        })
        .collect()
}

/// 0 at both ends, and 1 in the middle.
fn bow(share: f64) -> f64 {
    4.0 * share * (1.0 - share)
}

const HOLE: &str =
    "cylinder side: internal, diameter: 10 mm, at: (30, 20, 0) mm, axis: -z, length: 10 mm";
const SLOT: &str = "width side: internal, width: 6 mm, at: (25, 0, -5) mm, normal: +y";
const CONE: &str = "cone side: external, at: (0, 0, 50) mm, axis: +z, length: 10 mm, diameter: 20 mm, angle: 60 deg";

fn cone(extra: impl Fn(f64, f64) -> f64) -> Vec<Point> {
    rings(&[51.0, 55.0, 59.0], 24, |angle, z| 10.0 + (z - 50.0) / 3f64.sqrt() + extra(angle, z))
}

#[test]
fn form() {
    let along = |place: &dyn Fn(f64) -> [f64; 2]| {
        (0..9)
            .map(|i| f64::from(i) / 8.0)
            .map(|u| Point::new(40.0 * u, place(u)[0], place(u)[1]))
            .collect()
    };
    holds("line", "straightness(f)", |e| along(&|u| [0.6 * e * bow(u), 0.8 * e * bow(u)]));
    holds("line normal: +z", "straightness(f)", |e| {
        along(&|u| [0.3 * cos(8.0 * std::f64::consts::PI * u), e * bow(u)])
    });
    holds("cylinder", "straightness(f)", |e| {
        moved(rings(&[0.0, 10.0, 20.0, 30.0, 40.0], 12, |_, _| 5.0), |p| {
            [e * bow(p.z / 40.0), 0.0, 0.0]
        })
    });
    holds("plane", "flatness(f)", |e| {
        grid([5, 5], |u, v| Point::new(40.0 * u, 30.0 * v, e * bow(u)))
    });
    holds(SLOT, "flatness(f)", |e| slot(|u| e * bow(u)));
    holds("circle", "circularity(f)", |e| {
        rings(&[0.0], 24, |angle, _| 8.0 + e / 2.0 * cos(3.0 * angle))
    });
    holds("cylinder", "circularity(f)", |e| {
        rings(&[0.0, 10.0, 20.0], 24, |angle, z| {
            8.0 + z / 100.0 + e / 2.0 * bow(z / 20.0) * cos(2.0 * angle)
        })
    });
    holds("cone", "circularity(f)", |e| cone(|angle, _| e / 2.0 * cos(4.0 * angle)));
    holds("cylinder", "cylindricity(f)", |e| {
        rings(&[0.0, 10.0, 20.0], 12, |_, z| 8.0 + e * z / 20.0)
    });
    let corners =
        (0..8).map(|i| Point::from_fn(|axis, _| f64::from(i >> axis & 1) - 0.5).normalize() * 10.0);
    holds("sphere", "circularity(f)", |e| {
        corners
            .clone()
            .chain((0..6).map(|i| Point::ith(i % 3, [10.0 + e, -10.0 - e][i / 3])))
            .collect()
    });
}

#[test]
fn orientation() {
    holds("plane", "parallelism(f, A)", |e| {
        grid([3, 3], |u, v| Point::new(40.0 * u, 30.0 * v, e * u - 22.0))
    });
    holds("plane", "perpendicularity(f, A)", |e| {
        grid([3, 3], |u, v| Point::new(50.0 + e * v + 0.2 * u, 30.0 * u, -20.0 * v))
    });
    holds("plane", "perpendicularity(f, A|C)", |e| {
        grid([3, 3], |u, v| Point::new(50.0 + e * u, 30.0 * u, -20.0 * v))
    });
    holds("plane normal: (0.6, 0, 0.8)", "angularity(f, A|B)", |e| {
        grid([3, 3], |u, v| {
            Point::new(40.0, 30.0 * v, -2.0)
                + Point::new(0.8, 0.0, -0.6) * 10.0 * u
                + Point::new(0.6, 0.0, 0.8) * e * u
        })
    });
    let leaning = |e: f64| {
        hole()
            .iter()
            .map(|p| {
                nalgebra::Rotation3::new(Point::y() * libm::atan(e / 10.0)) * p
                    + Point::new(30.0, 20.0, 0.0)
            })
            .collect()
    };
    holds(HOLE, "perpendicularity(f, A)", leaning);
    holds(HOLE, "parallelism(f, D)", leaning);
    holds(HOLE, "parallelism(f, B)", leaning);
    holds(SLOT, "parallelism(f, C)", |e| {
        slot(|_| 0.0)
            .iter()
            .map(|p| nalgebra::Rotation3::new(Point::z() * libm::asin(e / 20.0)) * p)
            .collect()
    });
    holds("line", "parallelism(f, A|C)", |e| {
        (0..5)
            .map(|i| f64::from(i) / 4.0)
            .map(|u| Point::new(40.0 * u, 0.6 * e * u, 0.8 * e * u))
            .collect()
    });
}

#[test]
fn location() {
    let displaced =
        |points: Vec<Point>, e: f64| moved(points, |_| [30.0 + 0.3 * e, 20.0 - 0.4 * e, 0.0]);
    holds(HOLE, "position(f, A|B|C)", |e| displaced(hole(), e));
    holds("circle side: internal, at: (30, 20, -5) mm, normal: +z", "position(f, A|B|C)", |e| {
        displaced(rings(&[-5.0], 12, |_, _| 5.0), e)
    });
    holds("sphere side: external, at: (30, 20, 9) mm", "position(f, A|B|C)", |e| {
        moved(rings(&[-4.0, 0.0, 4.0], 8, |_, z| (25.0 - z * z).sqrt()), |_| {
            [30.0 + 0.3 * e, 20.0, 9.0 + 0.4 * e]
        })
    });
    holds(SLOT, "position(f, A|B|C)", |e| slot(|_| e / 2.0));
    holds(CONE, "position(f, D)", |e| moved(cone(|_, _| 0.0), |_| [e / 2.0, 0.0, 0.0]));
    // The axis goes through its true place at the face, and leans.
    holds(HOLE, "projected_position(f, A|B|C, 25 mm)", |e| {
        hole()
            .iter()
            .map(|p| {
                nalgebra::Rotation3::new(Point::y() * libm::atan(e / 50.0)) * p
                    + Point::new(30.0, 20.0, 0.0)
            })
            .collect()
    });
    holds("cylinder", "concentricity(f, D)", |e| {
        moved(rings(&[50.0, 60.0], 12, |_, _| 15.0), |_| [0.3 * e, 0.4 * e, 0.0])
    });
    holds(SLOT, "symmetry(f, D|C)", |e| slot(|_| e / 2.0));
}

#[test]
fn runout() {
    holds("circle", "circular_runout(f, D)", |e| {
        moved(rings(&[50.0], 12, |_, _| 15.0), |_| [e / 2.0, 0.0, 0.0])
    });
    holds("cylinder", "circular_runout(f, A|D)", |e| {
        moved(rings(&[50.0, 60.0], 12, |_, z| 10.0 + z / 100.0), |_| [e / 2.0, 0.0, 0.0])
    });
    holds("cylinder", "total_runout(f, D)", |e| {
        rings(&[50.0, 60.0], 12, |_, z| 15.0 + e * z / 10.0)
    });
    holds("plane", "circular_runout(f, D)", |e| {
        annulus(&[12.0, 20.0], 12, |p| 45.0 + e * p.x / 40.0 + p.norm() / 100.0)
    });
    holds("plane", "total_runout(f, D)", |e| {
        annulus(&[12.0, 20.0], 12, |p| 45.0 + e * p.norm() / 8.0)
    });
    holds(CONE, "circular_runout(f, D)", |e| cone(|angle, _| e / 3f64.sqrt() * cos(2.0 * angle)));
    holds(CONE, "total_runout(f, D)", |e| cone(|_, z| e * 2.0 / 3f64.sqrt() * (z - 51.0) / 8.0));
}

#[test]
fn profile() {
    holds("plane at: (0, 0, -22) mm, normal: -z", "profile(f, A)", |e| {
        grid([3, 3], |u, v| Point::new(40.0 * u, 30.0 * v, e / 2.0 * u - 22.0))
    });
    holds(HOLE, "profile(f, A|B|C)", |e| moved(hole(), |_| [30.0 + e / 2.0, 20.0, 0.0]));
    holds(HOLE, "profile(f)", |e| {
        moved(rings(&[-1.0, -9.0], 12, |_, _| 5.0 + e / 2.0), |_| [30.3, 20.0, 0.0])
    });
    holds(SLOT, "profile(f, A|B|C)", |e| slot(|_| e / 2.0));
    holds(CONE, "profile(f, A|D)", |e| cone(|_, _| e / 3f64.sqrt()));
    holds(CONE, "profile(f, D)", |e| cone(|angle, _| 0.3 + e / 3f64.sqrt() * cos(2.0 * angle)));
    holds("sphere diameter: 10 mm, at: (0, 0, 60) mm", "profile(f, D)", |e| {
        moved(rings(&[-4.0, 0.0, 4.0], 8, |_, z| (25.0 - z * z).sqrt()), |p| {
            (p * e / 10.0 + Point::z() * 61.0).into()
        })
    });
    holds("point at: (5, 5, -22) mm, normal: -z", "profile(f, A)", |e| {
        vec![Point::new(5.4, 4.7, e / 2.0 - 22.0)]
    });
}

/// A three-lobed pin has one two-point size, and needs a larger ring.
#[test]
fn size_by_each_rule() {
    let pin = rings(&[50.0, 55.0, 60.0], 24, |angle, _| 4.995 + 0.01 * cos(3.0 * angle));
    let lines = "check size: size(f) within 10 mm h9\ncheck e: envelope_size(f) within 10 mm h9\ncheck i: two_point_size(f) within 10 mm h9";
    on_block("asme", "cylinder side: external", &pin, lines, 3)
        .near("size", 10.01, 1e-8)
        .verdict("size", "fail")
        .near("i", 9.99, 1e-8)
        .verdict("i", "pass");
    on_block("iso", "cylinder side: external", &pin, lines, 4)
        .near("size", 9.99, 1e-8)
        .verdict("size", "pass")
        .verdict("e", "fail");
    // An oval hole takes its pin, and is too large across.
    for (oval, verdict) in [(0.0149, "pass"), (0.0151, "fail")] {
        let hole =
            rings(&[-1.0, -9.0], 24, |angle, _| 5.001 + (oval - 0.002) / 2.0 * sin(angle).powi(2));
        on_block(
            "asme",
            "cylinder side: internal",
            &hole,
            "check size: size(f) within 10 mm H7",
            5,
        )
        .near("size", 10.0 + oval, 1e-8)
        .verdict("size", verdict);
    }
    on_block(
        "asme",
        SLOT,
        &slot(|u| 0.02 * bow(u)),
        "check size: size(f) within 6 mm H9\nreport w: f.width",
        6,
    )
    .near("size", 5.98, 1e-8)
    .verdict("size", "fail")
    .near("w", 6.0, 1e-8);
}

#[test]
fn the_bonus_follows_the_size_and_stops_at_its_limits() {
    for (diameter, condition, bonus) in
        [(10.03, "mmc", 0.03), (10.03, "lmc", 0.07), (9.98, "mmc", 0.0), (10.2, "mmc", 0.1)]
    {
        for (beyond, verdict) in [(-1e-4, "pass"), (1e-4, "fail")] {
            let points = moved(rings(&[-1.0, -9.0], 12, |_, _| diameter / 2.0), |_| {
                [30.0 + (0.1 + bonus + beyond) / 2.0, 20.0, 0.0]
            });
            let lines = format!(
                "check c: position(f, A|B|C) <= 0.1 mm at {condition}\ncheck size: size(f) within 10 mm (+0.1, -0) mm"
            );
            let result = on_block("asme", HOLE, &points, &lines, 7);
            assert!(
                (result.verdict("c", verdict).check("c")["upper"].as_f64().unwrap() - 0.1 - bonus)
                    .abs()
                    < 1e-8
            );
        }
    }
}

/// The least of a function of two unknowns, by ever finer grids.
fn search(function: impl Fn(f64, f64) -> f64, mut step: f64) -> f64 {
    let mut best = (0.0, 0.0, function(0.0, 0.0));
    while step > 1e-10 {
        let around = (0..41 * 41).map(|i| {
            (best.0 + step * f64::from(i % 41 - 20), best.1 + step * f64::from(i / 41 - 20))
        });
        best =
            around.map(|(x, y)| (x, y, function(x, y))).min_by(|a, b| a.2.total_cmp(&b.2)).unwrap();
        step /= 1.5;
    }
    best.2
}

fn range(values: impl Iterator<Item = f64> + Clone) -> f64 {
    values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min)
}

/// The narrowest ring is centred where two bisectors of pairs of points cross.
fn narrowest_ring(points: &[Point]) -> f64 {
    let pairs: Vec<(Point, f64)> = (0..points.len())
        .flat_map(|i| (0..i).map(move |k| (i, k)))
        .map(|(i, k)| {
            (points[i] - points[k], (points[i].norm_squared() - points[k].norm_squared()) / 2.0)
        })
        .collect();
    let centres = pairs.iter().flat_map(|a| {
        pairs.iter().map(move |b| {
            Point::new(a.1 * b.0.y - b.1 * a.0.y, a.0.x * b.1 - b.0.x * a.1, 0.0)
                / (a.0.x * b.0.y - a.0.y * b.0.x)
        })
    });
    centres
        .filter(|centre| centre.norm() < 5.0)
        .map(|centre| range(points.iter().map(move |point| (point - centre).norm())))
        .fold(f64::MAX, f64::min)
}

/// The smallest circle around points is that of two of them or of three.
fn smallest_circle(points: &[Point]) -> f64 {
    let triples = (0..points.len()).flat_map(|i| {
        (0..=i).flat_map(move |j| (0..j.max(1)).map(move |k| [i, j, k].map(|index| points[index])))
    });
    let centre = |[a, b, c]: [Point; 3]| {
        let (u, v) = (b - a, c - a);
        let normal = u.cross(&v);
        if normal.norm() < 1e-15 {
            (b + c) / 2.0
        } else {
            a + (v * u.norm_squared() - u * v.norm_squared()).cross(&normal)
                / (2.0 * normal.norm_squared())
        }
    };
    triples
        .map(centre)
        .map(|centre| 2.0 * points.iter().map(|point| (point - centre).norm()).fold(0.0, f64::max))
        .fold(f64::MAX, f64::min)
}

#[test]
fn minimum_zones_equal_brute_force() {
    let mut random = Random::new(11);
    for seed in 0..8 {
        let ring: Vec<Point> = (0..9)
            .map(|i| {
                polar(
                    10.0 + 0.02 * random.normal(),
                    f64::from(i) * 0.7 + random.between(0.0, 0.4),
                    0.0,
                )
            })
            .collect();
        on_block("asme", "circle", &ring, "report c: circularity(f)", seed).near(
            "c",
            narrowest_ring(&ring),
            1e-8,
        );

        let edge: Vec<Point> = (0..6)
            .map(|i| Point::new(0.02 * random.normal(), 0.02 * random.normal(), f64::from(i) * 8.0))
            .collect();
        let seen_along = |x: f64, y: f64| {
            let axis = Point::new(x, y, 1.0).normalize();
            smallest_circle(
                &edge.iter().map(|point| point - axis * point.dot(&axis)).collect::<Vec<_>>(),
            )
        };
        if seed < 3 {
            on_block("asme", "line", &edge, "report s: straightness(f)", seed).near(
                "s",
                search(seen_along, 2e-4),
                2e-7,
            );
        }
    }
}
