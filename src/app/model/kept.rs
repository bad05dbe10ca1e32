//! What the window keeps beside the experiment on screen: its history, and the documents that it has opened.

use super::document::Document;
use super::history::History;

#[derive(Default)]
pub struct Kept {
    pub history: History,
    /// How far undo and redo are to go through it.
    pub steps_to_go: isize,
    /// All that this window has opened, and which of them is on screen.
    pub documents: Vec<Document>,
    pub document: usize,
    pub has_mentioned_shelf: bool,
}

impl Kept {
    pub fn is_busy(&self) -> bool {
        self.steps_to_go != 0
    }
}
