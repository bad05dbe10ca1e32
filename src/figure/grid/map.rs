//! The figure of a shaded network, with the buses that matter marked.

use std::sync::Arc;

use super::diagram::Diagram;
use super::shading::Moment;
use crate::case::edit::Item;
use crate::figure::network::Network;
use crate::figure::{Axis, Colour, ColourBar, EDGE, Figure, Marker, Point, Series};
use crate::formatting::significant;
use crate::layout::DIAGRAM_BUSES;
use crate::solver::SetBy;

pub struct GridPlot<'a> {
    pub moment: Moment<'a>,
    pub network: &'a Arc<Network>,
    pub colour_bars: &'a [ColourBar],
    /// By position in the case.
    pub chosen: &'a [usize],
    /// The run's name, if the method's does not tell it from another.
    pub name: Option<&'a str>,
}

impl GridPlot<'_> {
    pub fn is_diagram(&self) -> bool {
        self.network.buses.len() <= DIAGRAM_BUSES
    }

    pub fn figure(&self) -> Figure {
        let (Moment { run, k, .. }, layout) = (self.moment, &self.network.wiring.layout);
        let title = match self.moment.shortfall {
            Some(_) => "The nearest point to a solution".into(),
            None => format!("Step {k} of {}", self.name.unwrap_or(run.settings.label())),
        };
        let title = title + if self.moment.before.is_some() { ", with the changes from the pinned run" } else { "" };
        let mut figure = Figure::new("grid", title, Axis::linear("x"), Axis::linear("y"));
        figure.square = true;
        figure.bare = true;
        figure.colour_bars = self.colour_bars.into();
        let points = (0..layout.places.len()).map(|bus| layout.point(bus));
        if let Some(caveat) = self.moment.caveat() {
            figure.note([EDGE, EDGE], [-1, -1], Colour::Bad, caveat);
        }
        for lack in self.moment.shortfall.iter().flat_map(|shortfall| &shortfall.buses) {
            let Some(bus) = run.grid.case.position_of(lack.bus) else { continue };
            let way = if lack.p_mw < -lack.q_mvar.abs() { "over" } else { "short" };
            let words = format!("bus {}: {} MVA {way}", lack.bus, significant(lack.p_mw.hypot(lack.q_mvar), 2));
            figure.note(layout.point(bus), [3, 4], Colour::Bad, words);
        }
        if self.is_diagram() {
            // A few buses are not blown up to fill the page.
            figure.frame(points, f64::from(layout.unit) * if layout.places.len() < 5 { 0.8 } else { 0.65 });
            Diagram::new(self.moment, self.network).draw(&mut figure);
        } else {
            figure.frame(points, 4.0 * f64::from(layout.unit));
            figure.network = Some(self.network.clone());
        }
        if self.network.buses.iter().all(Option::is_none) {
            figure.note([-EDGE, EDGE], [1, -1], Colour::Muted, "There is nothing to compare this step with");
        }
        self.mark(&mut figure);
        figure
    }

    fn mark(&self, figure: &mut Figure) {
        let (Moment { run, k, .. }, wiring) = (self.moment, &self.network.wiring);
        let point = |bus: usize| wiring.layout.point(bus);
        let numbered = |numbers: &[u32]| {
            let wanted: foldhash::HashSet<u32> = numbers.iter().copied().collect();
            let is_wanted =
                |number: &u32| if numbers.len() < 8 { numbers.contains(number) } else { wanted.contains(number) };
            let all = wiring.numbers.iter().enumerate().take(if numbers.is_empty() { 0 } else { usize::MAX });
            all.filter(|(_, number)| is_wanted(number)).map(|(bus, _)| bus).collect::<Vec<_>>()
        };
        let slacks: Vec<usize> = run.grid.slacks.iter().map(|&slot| run.grid.nodes[slot].bus as usize).collect();
        let limited = numbered(&run.at_limits(k).iter().map(|event| event.bus).collect::<Vec<_>>());
        let fastest = k
            .checked_sub(1)
            .map(|index| &run.steps[index])
            .filter(|step| step.set_by == Some(SetBy::Quantum))
            .and_then(|step| step.fastest);
        let pacing = numbered(
            &fastest.iter().flat_map(|variable| [Some(variable.bus), variable.to_bus]).flatten().collect::<Vec<_>>(),
        );
        let named = numbered(run.ending.as_ref().map_or(&[], |ending| &ending.buses));
        let marks = [
            (
                "at a reactive limit",
                Colour::Warning,
                Marker::Triangle,
                if limited.len() > 200 { 0.8 } else { 1.8 },
                &limited[..],
            ),
            ("slack", Colour::Text, Marker::Diamond, 2.0, &slacks),
            (
                if self.moment.shortfall.is_some() { "remaining mismatch" } else { "named by the ending" },
                Colour::Bad,
                Marker::Ring,
                4.4,
                &named,
            ),
            ("set h", Colour::Good, Marker::Ring, 5.6, &pacing),
            ("plotted", Colour::Text, Marker::Ring, 3.2, self.chosen),
        ];
        for (name, colour, marker, weight, buses) in marks {
            figure.add(Series::marks(name, colour, marker, buses.iter().map(|&bus| point(bus))).weighted(weight));
        }
        if !self.is_diagram() {
            for &bus in self.chosen {
                figure.note(point(bus), [2, 2], Colour::Text, run.grid.case.buses[bus].label());
            }
            for &bus in slacks.iter().take(8) {
                figure.note(point(bus), [2, 2], Colour::Text, "slack");
            }
            if let Some((variable, &bus)) = fastest.zip(pacing.first()) {
                figure.note(point(bus), [3, -3], Colour::Good, variable.to_string());
            }
        }
    }

    /// What is at this point, or within `reach` of it.
    pub fn item_at(&self, point: Point, reach: f64) -> Option<Item> {
        let (wiring, layout) = (&self.network.wiring, &self.network.wiring.layout);
        if self.is_diagram() {
            return Diagram::new(self.moment, self.network).item_at(point, reach);
        }
        let is_close = |&bus: &usize| (layout.point(bus)[0] - point[0]).abs() < reach;
        let buses = (0..layout.places.len()).filter(is_close).map(|bus| (Item::Bus(bus), [layout.point(bus); 2]));
        let branches = wiring
            .branches
            .iter()
            .enumerate()
            .map(|(row, ends)| (Item::Branch(row), ends.map(|end| layout.point(end as usize))));
        // Branches are too dense to point at until the map is zoomed in.
        super::diagram::nearest(buses, point, reach).or_else(|| {
            super::diagram::nearest(
                branches.take(if reach < f64::from(layout.unit) { usize::MAX } else { 0 }),
                point,
                reach / 2.0,
            )
        })
    }
}
