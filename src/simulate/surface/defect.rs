//! The ways in which a simulated feature can depart from the nominal one.

use std::collections::BTreeMap;

use crate::units::Dimension;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Defect {
    Size,
    Angle,
    Shift,
    ShiftX,
    ShiftY,
    ShiftZ,
    Tilt,
    CrossTilt,
    Stray,
    Form,
    Lobes,
    Ovality,
    Bow,
    Taper,
    PitchDiameter,
    MajorDiameter,
    MinorDiameter,
    Pitch,
    PitchStep,
    ThreadAngle,
    SmallerFlankAngle,
    LargerFlankAngle,
    Length,
    Burr,
    Drunkenness,
    Shank,
    SectionOffset,
    SectionTilt,
    Profile,
    Helix,
    ToothThickness,
    Lead,
    Radius,
}

impl Defect {
    pub fn name(self) -> &'static str {
        self.declaration().0
    }

    pub fn sentence(self) -> &'static str {
        self.declaration().1
    }

    pub fn dimension(self) -> Dimension {
        match self {
            Self::Angle
            | Self::Tilt
            | Self::CrossTilt
            | Self::ThreadAngle
            | Self::SmallerFlankAngle
            | Self::LargerFlankAngle
            | Self::SectionTilt => Dimension::ANGLE,
            _ => Dimension::LENGTH,
        }
    }

    pub fn is_shift(self) -> bool {
        matches!(self, Self::Shift | Self::ShiftX | Self::ShiftY | Self::ShiftZ)
    }

    /// A defect that changes a property has that property's name.
    fn declaration(self) -> (&'static str, &'static str) {
        match self {
            Self::Size => ("size", "adds to the diameter or the width"),
            Self::Angle => ("angle", "adds to the apex angle"),
            Self::Shift => ("shift", "moves it along its normal, or across its axis"),
            Self::ShiftX => ("shift_x", "moves it along the drawing's x"),
            Self::ShiftY => ("shift_y", "moves it along the drawing's y"),
            Self::ShiftZ => ("shift_z", "moves it along the drawing's z"),
            Self::Tilt => ("tilt", "turns it about its middle"),
            Self::CrossTilt => ("cross_tilt", "turns it at right angles to `tilt`"),
            Self::Stray => ("stray", "moves the first member alone, away from the others"),
            Self::Form => ("form", "a hollow, or four waves if it is round; peak to valley"),
            Self::Lobes => ("lobes", "three lobes, peak to valley"),
            Self::Ovality => ("ovality", "two lobes, peak to valley"),
            Self::Bow => ("bow", "bends its axis by this much at the middle"),
            Self::Taper => ("taper", "the change of size from one end to the other"),
            Self::PitchDiameter => ("pitch_diameter", "moves the flanks; crest and root stay"),
            Self::MajorDiameter => ("major_diameter", "adds to the major diameter"),
            Self::MinorDiameter => ("minor_diameter", "adds to the minor diameter"),
            Self::Pitch => ("pitch", "adds to every pitch"),
            Self::PitchStep => ("pitch_step", "adds to one pitch, halfway along"),
            Self::ThreadAngle => ("thread_angle", "adds half of this to each flank's angle"),
            Self::SmallerFlankAngle => ("smaller_flank_angle", "adds to the steeper flank's angle"),
            Self::LargerFlankAngle => ("larger_flank_angle", "adds to the other flank's angle"),
            Self::Length => ("length", "adds to the threaded length"),
            Self::Burr => ("burr", "a lump of this height on one flank"),
            Self::Drunkenness => ("drunkenness", "an axial wave once a turn, peak to valley"),
            Self::Shank => ("shank", "a whole bolt: chamfer, run-out, a shank this long, and head"),
            Self::SectionOffset => ("section_offset", "how far the section misses the axis"),
            Self::SectionTilt => ("section_tilt", "the angle between the section and the axis"),
            Self::Profile => ("profile", "hollows each flank from root to tip, along the axis"),
            Self::Helix => ("helix", "an axial wave twice a turn, peak to valley"),
            Self::ToothThickness => ("tooth_thickness", "adds to the axial tooth thickness"),
            Self::Lead => ("lead", "adds to the lead"),
            Self::Radius => ("radius", "adds to the radius"),
        }
    }
}

/// One feature's defects, in millimetres and degrees.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Defects(BTreeMap<Defect, f64>);

impl Defects {
    pub fn add(&mut self, defect: Defect, amount: f64) {
        *self.0.entry(defect).or_default() += amount;
    }

    /// In millimetres or radians; zero where there is none.
    pub fn of(&self, defect: Defect) -> f64 {
        let amount = self.0.get(&defect).copied().unwrap_or(0.0);
        if defect.dimension() == Dimension::ANGLE { amount.to_radians() } else { amount }
    }
}
