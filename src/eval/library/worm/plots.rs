//! A worm's profile and helix traces.

use crate::eval::plot::{Layer, Mark, Plot, Projection, Scale};
use crate::worm::{MeasuredWorm, Traces};

pub(super) fn plots(worm: &MeasuredWorm) -> Vec<Plot> {
    let plot = |title: &str, axis: (&'static str, Scale), worst: &str, traces: Traces| {
        let [plus, minus] = traces.flanks;
        Plot {
            title: title.into(),
            caption: "Axial deviations from the nominal flank. Plus is excess material.".into(),
            axes: [axis, ("Axial deviation", Scale::Deviation)],
            projection: Projection::Free,
            layers: vec![
                Layer::new("flanks on the + side", Mark::Dots, plus),
                Layer::new("flanks on the − side", Mark::Crosses, minus),
                Layer::new(worst, Mark::Trace, traces.worst),
                Layer::new("deciding points", Mark::Deciding, traces.deciding),
            ],
        }
    };
    vec![
        plot(
            "Profile traces",
            ("Radius", Scale::Length),
            "the worst axial section",
            worm.profile_traces(),
        ),
        plot(
            "Helix traces",
            ("Angle along the flank", Scale::Angle),
            "the worst trace at one radius",
            worm.helix_traces(),
        ),
    ]
}
