//! The sizes, spaces and colours that the window and every export share.

/// Of type, in points on the screen.
pub mod size {
    pub const HEADLINE: f32 = 19.0;
    pub const HEADING: f32 = 16.0;
    /// Of a plot or a table.
    pub const TITLE: f32 = 13.5;
    pub const BODY: f32 = 13.0;
    /// Ticks, labels in plots, and remarks.
    pub const SMALL: f32 = 11.5;
    /// In place of `SMALL` on a projector.
    pub const PROJECTED: f32 = 15.0;
    /// A slide's headline takes the first of these in which it fits, and so does its text.
    pub const CLAIM: [f32; 4] = [30.0, 27.0, 23.0, 16.0];
    pub const SLIDE_TEXT: [f32; 5] = [19.0, 18.0, 17.0, 15.0, 13.0];
}

/// In points.
pub mod space {
    pub const TIGHT: f32 = 4.0;
    pub const NEAR: f32 = 8.0;
    pub const APART: f32 = 16.0;
    /// The radius of a control's corners.
    pub const CORNER: u8 = 5;
    /// The height of a button or a field.
    pub const CONTROL: f32 = 21.0;
}

/// On a light page and on a dark one. Each method has its own colour in its file.
pub mod palette {
    pub const PAPER: [u32; 2] = [0xffffff, 0x14161a];
    /// Behind the controls.
    pub const PANEL: [u32; 2] = [0xf4f5f7, 0x1c1f25];
    pub const TEXT: [u32; 2] = [0x1c1e22, 0xe4e6ea];
    pub const MUTED: [u32; 2] = [0x666b73, 0x9da3ad];
    /// Axes, and the outlines of controls.
    pub const AXIS: [u32; 2] = [0xc9cdd3, 0x464b55];
    /// Grid lines and dividers.
    pub const RULE: [u32; 2] = [0xe9ebee, 0x282c33];
    /// What is chosen, or can be dragged.
    pub const ACCENT: [u32; 2] = [0x0062ab, 0x5aaef0];
    pub const GOOD: [u32; 2] = [0x00795a, 0x3cc79e];
    pub const WARNING: [u32; 2] = [0x9a6400, 0xf0b53c];
    pub const BAD: [u32; 2] = [0xbb3311, 0xff8266];
}
