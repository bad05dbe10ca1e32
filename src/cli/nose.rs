//! `newton-flow nose`.

use std::process::ExitCode;

use clap::Args;
use serde_json::json;

use super::input::Input;
use super::output::{note, print, write_json, write_table};
use crate::solver::Solver;
use crate::study::diagnosis::nose::{self, NosePoint};

#[derive(Args)]
pub struct Nose {
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// A bus to list; repeat it for more [default: the one whose voltage falls most]
    #[arg(long = "bus", value_name = "NUMBER")]
    buses: Vec<u32>,
    #[command(flatten)]
    input: Input,
}

impl Nose {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        let mut loaded = self.input.load()?;
        loaded.choose_buses(&self.buses)?;
        let grid = &loaded.case.grid;
        let Some(nose) = nose::trace(&mut Solver::idle(grid), &loaded.experiment.settings) else {
            note("No solution was found at any load that was tried, so there is no curve to follow.");
            return Ok(ExitCode::FAILURE);
        };
        let slots = nose.slots_to_show(grid, &loaded.experiment.buses);
        let magnitudes = |point: &NosePoint| {
            slots.iter().map(|&slot| (f64::from(point.magnitudes[slot]) * 1e6).round() / 1e6).collect::<Vec<_>>()
        };
        let buses: Vec<u32> = slots.iter().map(|&slot| grid.number(slot)).collect();
        let overload = nose.slack_overload(grid);
        print(|out| {
            if self.json {
                let is_lower = |index: usize| nose.tip.is_some_and(|tip| index > tip);
                let points = nose.points.iter().enumerate().map(|(index, point)| json!({ "load_scale": point.load_scale, "vm": magnitudes(point), "lower_branch": is_lower(index) }));
                return write_json(
                    out,
                    &json!({ "load_scale_limit": nose.limit(), "slack_past_rating_from": overload.map(|overload| overload.0), "buses": buses, "points": points.collect::<Vec<_>>(), "warnings": loaded.warnings[..] }),
                );
            }
            let headings: Vec<String> =
                ["load scale".into()].into_iter().chain(buses.iter().map(|bus| format!("V at bus {bus}"))).collect();
            let rows = nose.points.iter().map(|point| {
                [point.load_scale].into_iter().chain(magnitudes(point)).map(|value| format!("{value:.6}")).collect()
            });
            write_table(out, &headings.iter().map(String::as_str).collect::<Vec<_>>(), &[], rows)?;
            match nose.limit() {
                Some(limit) => writeln!(out, "\nThe nose is at a load scale of {limit:.6}."),
                None => writeln!(out, "\nThe curve could be followed no further, and had not turned."),
            }?;
            let Some((scale, bus, rating)) = overload else { return Ok(()) };
            writeln!(
                out,
                "From a load scale of {scale:.3}, the slack at bus {bus} is past its rating of {rating} MW."
            )?;
            match loaded.experiment.settings.scale_generation {
                true => Ok(()),
                false => writeln!(
                    out,
                    "It supplies all the added load; --scale-generation shares that among the generators."
                ),
            }
        })?;
        Ok(ExitCode::from(u8::from(nose.tip.is_none())))
    }
}
