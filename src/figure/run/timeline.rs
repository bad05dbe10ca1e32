//! Which step of a run is on show.

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Position {
    /// Where the run says most: on the step that went wrong, or else at its end.
    #[default]
    Resting,
    /// On this step, with the whole run drawn.
    Within(usize),
    /// The run is drawn up to this step.
    Upto(usize),
    End,
}

#[derive(Clone, Copy, Default)]
pub struct Timeline {
    pub position: Position,
    /// Of the run on show, if that fails.
    pub wrong_step: Option<usize>,
}

impl Timeline {
    pub fn k(&self, last: usize) -> usize {
        match self.position {
            Position::Upto(k) => k.min(last),
            _ => self.focus().unwrap_or(last).min(last),
        }
    }

    /// The step on show, where the plots go on past it.
    pub fn focus(&self) -> Option<usize> {
        match self.position {
            Position::Resting => self.wrong_step,
            Position::Within(k) => Some(k),
            Position::Upto(_) | Position::End => None,
        }
    }

    /// The last step to draw. At the end of the run, longer overlays show whole.
    pub fn upto(&self, last: usize) -> usize {
        match self.position {
            Position::Upto(k) if k < last => k,
            _ => usize::MAX,
        }
    }

    /// For a failing run, the step that the axes are to reach a little past.
    pub fn horizon(&self, last: usize) -> Option<usize> {
        self.wrong_step.map(|wrong| wrong.max(self.k(last)))
    }

    pub fn is_resting(&self) -> bool {
        self.position == Position::Resting
    }
}
