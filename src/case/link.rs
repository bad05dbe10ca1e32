//! Converters that pass power to one another: a DC link, or the two sides of a series FACTS device.

use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Link {
    pub noun: &'static str,
    /// Positions in the case's generators.
    pub ends: Vec<usize>,
    /// `None` if no edit can reach its ends.
    pub schedule: Option<Arc<dyn Schedule>>,
}

/// What one end puts into its bus.
#[derive(Clone, Copy, Debug)]
pub struct Injection {
    pub p_mw: f64,
    /// If it follows from the MW.
    pub q_mvar: Option<f64>,
}

/// How the ends of a link move together, with one number that stands for how much it carries.
pub trait Schedule: Debug + Send + Sync + RefUnwindSafe {
    /// One for each end, or `None` if the link cannot run so.
    fn injections(&self, setting: f64) -> Option<Vec<Injection>>;
}

/// The ends keep these proportions, and this direction.
#[derive(Debug)]
pub struct Proportional(pub Vec<Injection>);

impl Schedule for Proportional {
    fn injections(&self, setting: f64) -> Option<Vec<Injection>> {
        let scaled = |end: &Injection| Injection { p_mw: end.p_mw * setting, q_mvar: end.q_mvar.map(|q| q * setting) };
        (setting >= 0.0).then(|| self.0.iter().map(scaled).collect())
    }
}

impl PartialEq for Link {
    fn eq(&self, other: &Self) -> bool {
        self.noun == other.noun && self.ends == other.ends
    }
}
