//! An elimination order that a helper works out before the graph is known for sure.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use super::minimum_degree::{Graph, minimum_degree};
use super::threads::start_in_background;

/// It is used only for the very graph that it was made for, so it changes no result.
#[derive(Clone, Debug, Default)]
pub struct EarlyOrder(Option<Arc<Guess>>);

#[derive(Debug)]
struct Guess {
    size: usize,
    edges: Vec<[u32; 2]>,
    /// Whichever thread asks first does the work, so no thread waits for a helper that has not begun.
    ordered: OnceLock<Ordered>,
    is_used: AtomicBool,
}

#[derive(Debug)]
struct Ordered {
    positions: Option<Vec<u32>>,
    began: Instant,
    ended: Instant,
}

impl Guess {
    fn ordered(&self) -> &Ordered {
        self.ordered.get_or_init(|| {
            let mut graph = Graph::new(self.size, self.edges.clone());
            let began = Instant::now();
            Ordered { positions: minimum_degree(&mut graph), began, ended: Instant::now() }
        })
    }
}

impl EarlyOrder {
    pub fn start(size: usize, edges: Vec<[u32; 2]>) -> Self {
        let guess = Arc::new(Guess { size, edges, ordered: OnceLock::new(), is_used: AtomicBool::new(false) });
        let shared = guess.clone();
        start_in_background(move || {
            shared.ordered();
        });
        Self(Some(guess))
    }

    /// The position of each node, if the guess was this graph.
    pub fn of(&self, graph: &Graph) -> Option<Vec<u32>> {
        let guess = self.0.as_ref().filter(|guess| guess.size == graph.size() && guess.edges == graph.edges)?;
        guess.is_used.store(true, Relaxed);
        guess.ordered().positions.clone()
    }

    /// How long the ordering had run by then, if it was used. That time belongs to the solve.
    pub fn time_before(&self, then: Instant) -> Duration {
        let ordered = self.0.as_ref().filter(|guess| guess.is_used.load(Relaxed)).map(|guess| guess.ordered());
        ordered.map_or(Duration::ZERO, |ordered| ordered.ended.min(then).saturating_duration_since(ordered.began))
    }
}

/// It is no part of the value that holds it.
impl PartialEq for EarlyOrder {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}
