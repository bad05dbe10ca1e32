//! Long work: a progress bar, and a Ctrl-C that keeps what is done.

use std::num::NonZeroUsize;
use std::process::ExitCode;

use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};

use super::output::note;
use crate::flow::Cancel;
use crate::formatting::grouped;
use crate::study::batch::pool::SolverPool;

/// The shell's convention for a program that Ctrl-C ended.
const KILLED: i32 = 130;

#[derive(Args)]
pub struct Threads {
    /// How many runs to solve at once [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
}

pub struct LongWork {
    pub pool: SolverPool,
    pub bar: ProgressBar,
}

impl Threads {
    pub fn begin(&self, runs: usize) -> anyhow::Result<LongWork> {
        let cancel = Cancel::default();
        let mut pool = SolverPool::on_every_core(&cancel);
        pool.threads = self.threads.map_or(pool.threads, |threads| threads.get().min(4 * pool.threads));
        ctrlc::set_handler(move || if cancel.requested() { std::process::exit(KILLED) } else { cancel.request() })?;
        let style = ProgressStyle::with_template("{wide_bar} {human_pos} of {human_len} runs, {eta} left")?;
        Ok(LongWork { pool, bar: ProgressBar::new(runs as u64).with_style(style) })
    }
}

impl LongWork {
    pub fn end(self) -> ExitCode {
        let done = self.bar.position() as usize;
        let total = self.bar.length().unwrap_or(0) as usize;
        self.bar.finish_and_clear();
        if done < total {
            note(format!("warning: interrupted; {} of {} runs finished, and are kept.", grouped(done), grouped(total)));
        }
        ExitCode::from(u8::from(done < total))
    }
}
