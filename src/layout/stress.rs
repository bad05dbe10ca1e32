//! Places the nodes of a connected graph so that distances on the page follow distances in hops.
//!
//! Brandes and Pich's pivot MDS gives a start. Ortmann, Klimenta and Brandes's sparse stress then refines it:
//! a node minds its neighbours and a few pivots, each of which stands for the nodes around it.

use super::graph::{Graph, Place, spiral};

const PIVOTS: usize = 128;
const ROUNDS: usize = 60;
/// Rounds between two reports.
const REPORT_EVERY: usize = 10;
/// Above 1, this makes regions keep their shape while branches stay short.
const BRANCH_WEIGHT: f32 = 3.0;
const LANES: usize = 8;

struct Pivots {
    nodes: Vec<usize>,
    /// From each pivot to every node.
    hops: Vec<Vec<f32>>,
}

impl Pivots {
    /// Each is as far as can be from those before it.
    fn choose(graph: &Graph) -> Self {
        let mut pivots = Self { nodes: Vec::new(), hops: Vec::new() };
        let mut nearest = vec![f32::INFINITY; graph.size()];
        for _ in 0..PIVOTS.min(graph.size()) {
            let node = (0..nearest.len()).max_by(|&a, &b| nearest[a].total_cmp(&nearest[b])).unwrap_or(0);
            let hops = graph.hops_from(node);
            for (nearest, &hops) in nearest.iter_mut().zip(&hops) {
                *nearest = nearest.min(hops);
            }
            pivots.nodes.push(node);
            pivots.hops.push(hops);
        }
        pivots
    }

    /// The two main axes of the doubly centred squared distances, by power iteration.
    fn scale_multidimensionally(&self) -> [Vec<f32>; 2] {
        let some = &self.hops[..self.hops.len().min(32)];
        let size = self.hops[0].len();
        let centre = |values: &mut [f32]| {
            let mean = (values.iter().map(|&value| f64::from(value)).sum::<f64>() / values.len() as f64) as f32;
            for value in values.iter_mut() {
                *value -= mean;
            }
        };
        let mut columns: Vec<Vec<f32>> =
            some.iter().map(|hops| hops.iter().map(|hops| hops * hops).collect()).collect();
        for column in &mut columns {
            centre(column);
        }
        let dot = |a: &[f32], b: &[f32]| a.iter().zip(b).map(|(&a, &b)| f64::from(a) * f64::from(b)).sum::<f64>();
        let mut axes = [0, 1].map(|side| (1..=size).map(|node| spiral(node % 97 + 1)[side]).collect::<Vec<f32>>());
        for side in 0..2 {
            for _ in 0..24 {
                let mut weights: Vec<f32> = columns.iter().map(|column| dot(column, &axes[side]) as f32).collect();
                centre(&mut weights);
                let mut next = vec![0.0; size];
                let mut add = |scale: f32, vector: &[f32]| {
                    for (next, value) in next.iter_mut().zip(vector) {
                        *next += scale * value;
                    }
                };
                for (column, weight) in columns.iter().zip(weights) {
                    add(weight, column);
                }
                let overlap = if side == 1 { dot(&next, &axes[0]) as f32 } else { 0.0 };
                for (next, first) in next.iter_mut().zip(&axes[0]) {
                    *next -= overlap * first;
                }
                let length = dot(&next, &next).sqrt().max(1e-20) as f32;
                axes[side] = next.into_iter().map(|value| value / length).collect();
            }
        }
        let spread = self.hops[0].iter().sum::<f32>() / size as f32 * 0.4 * (size as f32).sqrt();
        // Nodes with the same neighbours would otherwise stay on one spot.
        [0, 1].map(|side| {
            axes[side]
                .iter()
                .enumerate()
                .map(|(node, value)| spread * value + 0.05 * spiral(node % 31 + 1)[side])
                .collect()
        })
    }

    /// For each pivot and distance d: the nodes of its region within d / 2 of it, over d².
    fn weights(&self) -> Vec<Vec<f32>> {
        let mut counts: Vec<Vec<f32>> =
            self.hops.iter().map(|hops| vec![0.0; hops.iter().fold(0.0f32, |a, &b| a.max(b)) as usize + 1]).collect();
        let mut owners = vec![(f32::INFINITY, 0); self.hops[0].len()];
        for (pivot, hops) in self.hops.iter().enumerate() {
            for (owner, &hops) in owners.iter_mut().zip(hops).filter(|(owner, hops)| **hops < owner.0) {
                *owner = (hops, pivot);
            }
        }
        for (hops, pivot) in owners {
            counts[pivot][hops as usize] += 1.0;
        }
        let by_distance = |mut within: Vec<f32>| {
            for hops in 1..within.len() {
                within[hops] += within[hops - 1];
            }
            (0..within.len()).map(|hops| if hops < 2 { 0.0 } else { within[hops / 2] / (hops * hops) as f32 }).collect()
        };
        counts.into_iter().map(by_distance).collect()
    }
}

/// Adds where a node at `here` would like to be, `wanted` from `other`, and the weight of that wish.
#[inline(always)]
fn pull(here: Place, other: Place, wanted: f32, weight: f32) -> [f32; 3] {
    let [x, y] = [here[0] - other[0], here[1] - other[1]];
    let stretch = wanted / (x * x + y * y + 1e-12).sqrt();
    [weight * (other[0] + stretch * x), weight * (other[1] + stretch * y), weight]
}

/// `report` sees the places from time to time, and ends the work by returning false.
pub fn lay_out(graph: &Graph, mut report: impl FnMut(&[Place]) -> bool) -> Vec<Place> {
    let pivots = Pivots::choose(graph);
    let ([xs, ys], weights) = (pivots.scale_multidimensionally(), pivots.weights());
    let mut places: Vec<Place> = xs.into_iter().zip(ys).map(Into::into).collect();
    let (mut hops, mut strengths) = ([0.0; PIVOTS], [0.0; PIVOTS]);
    let by_node: Vec<u16> =
        (0..graph.size()).flat_map(|node| pivots.hops.iter().map(move |hops| hops[node] as u16)).collect();
    for round in 0..ROUNDS {
        if round % REPORT_EVERY == 0 && !report(&places) {
            break;
        }
        let anchors = [0, 1].map(|side| {
            std::array::from_fn::<_, PIVOTS, _>(|pivot| pivots.nodes.get(pivot).map_or(0.0, |&node| places[node][side]))
        });
        for (node, distances) in by_node.chunks(pivots.nodes.len()).enumerate() {
            for (pivot, (&distance, weights)) in distances.iter().zip(&weights).enumerate() {
                hops[pivot] = distance.into();
                strengths[pivot] = weights[usize::from(distance)];
            }
            // Sums in separate lanes run in vectors, and come out the same on every processor.
            let here = places[node];
            let mut sums = [[0.0f32; LANES]; 3];
            for first in (0..PIVOTS).step_by(LANES) {
                for (lane, pivot) in (first..first + LANES).enumerate() {
                    let wish = pull(here, [anchors[0][pivot], anchors[1][pivot]], hops[pivot], strengths[pivot]);
                    for part in 0..3 {
                        sums[part][lane] += wish[part];
                    }
                }
            }
            let mut sum = sums.map(|lanes| lanes.iter().sum::<f32>());
            for &next in &graph.neighbours[node] {
                let wish = pull(here, places[next as usize], 1.0, BRANCH_WEIGHT);
                for part in 0..3 {
                    sum[part] += wish[part];
                }
            }
            if sum[2] > 0.0 {
                places[node] = [sum[0] / sum[2], sum[1] / sum[2]];
            }
        }
    }
    places
}
