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

/// How far Play has drawn the step on show, from 0 to 1. Newton's whole step grows first, and is then cut to its part.
#[derive(Clone, Copy, Debug)]
pub struct Drawing(pub f64);

impl Drawing {
    fn eased(self, [from, to]: [f64; 2]) -> f64 {
        let part = ((self.0 - from) / (to - from)).clamp(0.0, 1.0);
        part * part * (3.0 - 2.0 * part)
    }

    /// The part of Newton's whole step that has appeared.
    pub fn whole_step(self) -> f64 {
        self.eased([0.0, 0.35])
    }

    /// The part of the step itself that has been drawn.
    pub fn cut(self) -> f64 {
        self.eased([0.45, 0.85])
    }
}
