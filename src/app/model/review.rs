//! Tables that the user is to look over before they become a case.

use crate::case::table::{Answers, Draft, Question, Reading, Topic};
use crate::case::{Case, Positions};
use crate::experiment::Source;
use crate::files::Fault;
use crate::layout::Layout;

/// A larger grid takes too long to lay out after every choice.
const DRAWN_BUSES: usize = 150;

pub struct Review {
    pub draft: Draft,
    pub answers: Answers,
    /// `None` for those that were pasted.
    pub source: Option<Source>,
    pub questions: Vec<Question>,
    /// The answers, with the likeliest for each open question.
    pub proposals: Answers,
    pub outcome: Result<Case, Fault>,
    /// What the proposals give, to show while questions are open.
    pub sketch: Option<(Case, Option<Layout>)>,
}

impl Review {
    pub fn new(draft: Draft, answers: Answers, source: Option<Source>) -> Self {
        // Answers that no longer fit the file must not keep it from being shown.
        let answers = if Reading::new(&draft, &answers).is_ok() { answers } else { Answers::default() };
        let mut questions = Vec::new();
        let mut proposals = answers.clone();
        if let Ok(reading) = Reading::new(&draft, &answers) {
            questions = reading.questions();
            proposals = reading.proposals();
        }
        let mut drawable = proposals.clone();
        if drawable.to(Topic::Types).is_none()
            && questions.iter().any(|question| question.topic == Topic::Types && question.is_open)
        {
            drawable.set(Topic::Types, "infer");
        }
        let sketch = Reading::new(&draft, &drawable).and_then(|reading| reading.sketch()).ok().map(|case| {
            let layout = (case.buses.len() <= DRAWN_BUSES).then(|| Layout::new(&case, &Positions::default(), |_| true));
            (case, layout)
        });
        Self { outcome: draft.build(&answers), draft, answers, source, questions, proposals, sketch }
    }

    /// `None` unless the file is one of tables.
    pub fn of_file(source: Source, answers: Answers) -> Option<Self> {
        let Source::File(path) = &source else { return None };
        let answers = answers.beside(path);
        Some(Self::new(Case::tables_in(path, &answers)?, answers, Some(source)))
    }

    pub fn open_questions(&self) -> impl Iterator<Item = &Question> {
        self.questions.iter().filter(|question| question.is_open)
    }

    /// Whether taking the proposals would leave no blank to fill.
    pub fn can_take_proposals(&self) -> bool {
        let is_whole =
            |question: &Question| !question.proposal.contains('?') && !matches!(&*question.proposal, "NAME" | "NUMBER");
        self.open_questions().next().is_some() && self.open_questions().all(is_whole)
    }
}
