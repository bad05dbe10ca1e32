//! `newton-flow flow`.

use std::process::ExitCode;

use clap::Args;
use serde::Serialize;

use super::input::Input;
use super::output::{print, write_json, write_table};
use crate::study::exact_flow::destination::{self, Destination};
use crate::study::exact_flow::limit::{LARGEST_ALPHA, alpha_limit};
use crate::{BusResult, Solver};

#[derive(Args)]
pub struct Flow {
    /// A flow time at which to list the buses; repeat it for more
    #[arg(long = "at", value_name = "T", value_parser = flow_time, allow_negative_numbers = true)]
    times: Vec<f64>,
    /// Also find the least and the largest α from which the flow reaches the operating solution
    #[arg(long)]
    alpha_limit: bool,
    /// A bus to list; repeat it for more [default: all]
    #[arg(long = "bus", value_name = "NUMBER")]
    buses: Vec<u32>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: Input,
}

fn flow_time(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|time: &f64| time.is_finite() && *time >= 0.0)
        .ok_or("it must be a finite number, 0 or more")
}

#[derive(Serialize)]
struct Point {
    t: f64,
    buses: Vec<BusResult>,
}

#[derive(Serialize)]
struct Report<'a> {
    #[serde(flatten)]
    destination: Destination,
    points: Vec<Point>,
    alpha_limit: Option<f64>,
    alpha_lower_limit: Option<f64>,
    warnings: &'a [String],
}

impl Flow {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        let mut loaded = self.input.load()?;
        loaded.choose_buses(&self.buses)?;
        if self.alpha_limit {
            loaded.check_that_alpha_acts();
        }
        let settings = loaded.experiment.settings.same_start();
        if let Some(reason) = destination::why_there_is_no_flow(&settings) {
            anyhow::bail!("{reason} Leave out --q-limits.");
        }
        let mut solver = Solver::new(&loaded.case.grid, &settings)?;
        anyhow::ensure!(solver.status().is_none(), "this start could not be computed, so there is no flow from it");
        let (destination, points) = self.follow(&mut solver);
        let limit = if self.alpha_limit { alpha_limit(&mut solver, &settings, LARGEST_ALPHA) } else { None };
        let lower =
            limit.and_then(|_| alpha_limit(&mut solver, &settings, 0.0)).filter(|lower| lower.value().is_some());
        let [alpha_limit, alpha_lower_limit] = [limit, lower].map(|limit| limit?.value());
        let report = Report { destination, points, alpha_limit, alpha_lower_limit, warnings: &loaded.warnings };
        print(|out| {
            if self.json {
                return write_json(out, &report);
            }
            for Point { t, buses } in &report.points {
                writeln!(out, "At t = {t}:")?;
                let row =
                    |bus: &BusResult| vec![bus.bus.to_string(), format!("{:.6}", bus.vm), format!("{:.4}", bus.va_deg)];
                write_table(out, &["bus", "V (p.u.)", "θ (deg)"], &[], buses.iter().map(row))?;
                writeln!(out)?;
            }
            writeln!(out, "From this start, the continuous flow {}.", destination.predicate())?;
            [limit, lower].iter().flatten().try_for_each(|limit| writeln!(out, "{}", limit.sentence()))
        })?;
        Ok(ExitCode::from(u8::from(!destination.arrives())))
    }

    /// The points are those of the times that the flow reaches, in the order in which they were asked for.
    fn follow(&self, solver: &mut Solver) -> (Destination, Vec<Point>) {
        let levels: Vec<f64> = self.times.iter().map(|time| (-time).exp()).collect();
        let mut points: Vec<Option<Point>> = self.times.iter().map(|_| None).collect();
        let destination = destination::follow(solver, &levels, |curve| {
            for index in (0..levels.len()).filter(|&index| levels[index] == curve.level()) {
                let (equations, y) = curve.state();
                let mut buses = equations.bus_results(y);
                buses.retain(|result| self.buses.is_empty() || self.buses.contains(&result.bus));
                points[index] = Some(Point { t: self.times[index], buses });
            }
        });
        (destination, points.into_iter().flatten().collect())
    }
}
