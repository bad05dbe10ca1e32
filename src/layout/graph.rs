//! Which buses are neighbours. Branches count whether they are in service or not, so tripping one moves nothing.

use std::collections::VecDeque;

use crate::case::Case;

pub type Place = [f32; 2];

pub struct Graph {
    pub neighbours: Vec<Vec<u32>>,
}

impl Graph {
    pub fn of(case: &Case) -> Self {
        let mut graph = Self { neighbours: vec![Vec::new(); case.buses.len()] };
        for branch in case.branches.iter().filter(|branch| branch.from != branch.to) {
            graph.join(branch.from, branch.to);
        }
        for list in &mut graph.neighbours {
            list.sort_unstable();
            list.dedup();
        }
        graph
    }

    fn join(&mut self, a: usize, b: usize) {
        self.neighbours[a].push(b as u32);
        self.neighbours[b].push(a as u32);
    }

    pub fn size(&self) -> usize {
        self.neighbours.len()
    }

    pub fn edges(&self) -> impl Iterator<Item = [usize; 2]> {
        let later = |a: usize| self.neighbours[a].iter().map(move |&b| [a, b as usize]).filter(|[a, b]| a < b);
        (0..self.size()).flat_map(later)
    }

    /// Visits each node that `start` reaches and that is not `seen`, nearest first, with its distance.
    fn search(&self, start: usize, seen: &mut [bool], mut visit: impl FnMut(usize, f32)) {
        let mut queue = VecDeque::from([(start, 0.0)]);
        seen[start] = true;
        while let Some((node, hops)) = queue.pop_front() {
            visit(node, hops);
            let unseen = self.neighbours[node]
                .iter()
                .map(|&next| next as usize)
                .filter(|&next| !std::mem::replace(&mut seen[next], true));
            queue.extend(unseen.map(|next| (next, hops + 1.0)));
        }
    }

    pub fn hops_from(&self, start: usize) -> Vec<f32> {
        let mut hops = vec![0.0; self.size()];
        self.search(start, &mut vec![false; self.size()], |node, distance| hops[node] = distance);
        hops
    }

    /// With each island hung on a far end of the largest so far, so that it is drawn beside that.
    pub fn connected(&self) -> Self {
        let mut joined = Self { neighbours: self.neighbours.clone() };
        let mut seen = vec![false; self.size()];
        let mut hook: Option<(usize, usize)> = None;
        for start in 0..self.size() {
            let mut far_end = start;
            let mut size = 0;
            if !seen[start] {
                self.search(start, &mut seen, |node, _| (far_end, size) = (node, size + 1));
                if let Some((_, hook)) = hook {
                    joined.join(hook, far_end);
                }
                hook = hook.max(Some((size, far_end)));
            }
        }
        joined
    }
}

pub fn distance(a: Place, b: Place) -> f32 {
    ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt()
}

/// The point with this number on a spiral that covers the plane evenly, about 1 apart.
pub fn spiral(index: usize) -> Place {
    const GOLDEN_ANGLE: f32 = 2.399_963;
    let radius = 0.62 * (index as f32).sqrt();
    let angle = GOLDEN_ANGLE * index as f32;
    [radius * libm::cosf(angle), radius * libm::sinf(angle)]
}
