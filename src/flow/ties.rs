//! How ties share what their buses need.
//!
//! Their reactances are too small to part the voltages, but they still divide a flow as conductors divide a direct
//! current. That network is solved by taking out one bus at a time, and joining its neighbours to one another.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use num_complex::Complex64;

use crate::case::Branch;

/// What each tie carries from its from end, given what each bus of the case needs of its ties.
pub fn tie_flows(ties: &[&Branch], mut needs: Vec<Complex64>) -> Vec<Complex64> {
    let mut neighbours = BTreeMap::<usize, BTreeMap<usize, f64>>::new();
    for tie in ties.iter().filter(|tie| tie.from != tie.to) {
        for (bus, other) in [(tie.from, tie.to), (tie.to, tie.from)] {
            *neighbours.entry(bus).or_default().entry(other).or_default() += tie.sharing_reactance().recip();
        }
    }
    // Those with the fewest neighbours go first, so a tree gains no joints.
    let mut waiting: BinaryHeap<_> = neighbours.iter().map(|(&bus, around)| (Reverse(around.len()), bus)).collect();
    let mut taken = Vec::new();
    while let Some((Reverse(count), bus)) = waiting.pop() {
        if neighbours.get(&bus).is_none_or(|around| around.len() != count) {
            continue;
        }
        let around = neighbours.remove(&bus).unwrap_or_default();
        let total = around.values().sum::<f64>();
        let need = needs[bus];
        for (&near, weight) in &around {
            needs[near] += need * (weight / total);
            let theirs = neighbours.entry(near).or_default();
            theirs.remove(&bus);
            for (&far, other_weight) in around.iter().filter(|(far, _)| **far != near) {
                *theirs.entry(far).or_default() += weight * other_weight / total;
            }
            waiting.push((Reverse(theirs.len()), near));
        }
        taken.push((bus, around, total));
    }
    let mut levels = vec![Complex64::ZERO; needs.len()];
    for (bus, around, total) in taken.into_iter().rev().filter(|(_, around, _)| !around.is_empty()) {
        let pull: Complex64 = around.iter().map(|(&near, weight)| levels[near] * weight).sum();
        levels[bus] = (pull - needs[bus]) / total;
    }
    ties.iter().map(|tie| (levels[tie.from] - levels[tie.to]) / tie.sharing_reactance()).collect()
}
