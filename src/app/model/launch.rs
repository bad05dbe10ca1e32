//! What the window is opened with.

use std::path::PathBuf;

use super::memory::Memory;
use crate::experiment::{Experiment, Theme};

#[derive(Default)]
pub struct Launch {
    pub experiment: Experiment,
    /// The file that was named on the command line.
    pub opened: Option<PathBuf>,
    /// Whether the experiment is the one that the last window left.
    pub resumes: bool,
    pub memory: Memory,
    pub notices: Vec<String>,
    /// Whether to show the list of lessons.
    pub lessons: bool,
    pub size: Option<[u16; 2]>,
    pub theme: Option<Theme>,
    pub present: bool,
    pub screenshot: Option<PathBuf>,
}
