//! What a thread's designation or special form comes to, for an auditor.

use super::drawing::{Drawing, LIMITS};
use crate::plan::{Fact, FeatureSpec};
use crate::units::{Dimension, spell};

pub(super) fn facts(feature: &FeatureSpec) -> Vec<Fact> {
    let Ok(Drawing { design, gauge_length, standard, .. }) = Drawing::of(feature) else {
        return Vec::new();
    };
    let length =
        |topic: &'static str, length: f64| Fact::new(topic, spell(length, Dimension::LENGTH));
    let [first, second] = standard.flank_angles.map(|angle| spell(angle, Dimension::ANGLE));
    let mut facts = vec![
        Fact::new("side", design.side.word()),
        length("pitch", standard.pitch),
        Fact::new("starts", standard.starts.to_string()),
        Fact::new("hand", standard.hand.word()),
        Fact::new("flank_angles", format!("{first} and {second}")),
        Fact::new(
            "taper",
            if standard.taper == 0.0 {
                "none".into()
            } else {
                format!("1 in {}", spell(1.0 / standard.taper, Dimension::NUMBER))
            },
        ),
        length("major_diameter", standard.major_diameter),
        length("pitch_diameter", standard.pitch_diameter),
        length("minor_diameter", standard.minor_diameter),
        if standard.crest_radius > 0.0 {
            length("crest_radius", standard.crest_radius)
        } else {
            Fact::new("crest_radius", "")
        },
    ];
    facts.extend(
        feature
            .fields
            .text("spec")
            .map(|spec| Fact::wording("spec", format!("{spec}, by {}", standard.source))),
    );
    facts.extend(gauge_length.map(|(depth, _)| length("gauge_length", depth)));
    facts.push(Fact::gloss("caution", standard.caveats.join("; ")));
    // They are told with the checks that they limit.
    facts.extend(LIMITS.map(|field| Fact::new(field.name, "")));
    facts
}
