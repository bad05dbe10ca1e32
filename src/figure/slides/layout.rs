//! Where the parts of a slide stand: its claim at the top, one large picture, and a column of words beside that.

use crate::figure::look::space::APART;
use crate::solver::choice;

/// A slide is laid out at about this height, in points, whatever the projector's.
pub const HEIGHT: f32 = 630.0;
const MARGIN: f32 = 34.0;
const HEADLINE: f32 = 66.0;
const FOOTER: f32 = 34.0;

choice! {
    /// Of a page of slides.
    Shape, "the shape" {
        Wide = "16:9", "16:9", "For most projectors and screens.";
        Narrow = "4:3", "4:3", "For an older projector.";
    }
}

impl Shape {
    pub fn size(self) -> [f32; 2] {
        [HEIGHT * if self == Self::Wide { 16.0 / 9.0 } else { 4.0 / 3.0 }, HEIGHT]
    }
}

#[derive(Clone, Copy)]
pub struct Area {
    /// At the top left.
    pub corner: [f32; 2],
    pub size: [f32; 2],
}

pub struct Layout {
    pub headline: Area,
    pub picture: Area,
    pub column: Area,
    pub footer: Area,
}

impl Layout {
    pub fn of([width, height]: [f32; 2]) -> Self {
        let (across, top) = (width - 2.0 * MARGIN, 1.5 * APART + HEADLINE);
        let (column, down) = ((0.27 * width).clamp(244.0, 330.0).round(), (height - top - FOOTER).max(1.0));
        let area = |corner, size| Area { corner, size };
        Self {
            headline: area([MARGIN, APART], [across, HEADLINE]),
            picture: area([MARGIN, top], [(across - column - 1.5 * APART).max(1.0), down]),
            column: area([width - MARGIN - column, top], [column, down]),
            footer: area([MARGIN, height - FOOTER], [across, FOOTER]),
        }
    }
}
