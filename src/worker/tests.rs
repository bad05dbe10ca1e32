use std::sync::{Arc, Mutex};

use crossbeam_channel::{Receiver, Sender};

use super::*;
use crate::solver::{Settings, Status};
use crate::testing::grid;

fn pool() -> Pool {
    Pool::new(|| {})
}

type Log = Mutex<Vec<i32>>;

/// Its value is its number's square, and takes as many bytes. A negative number goes on until it is cancelled.
#[derive(Clone, PartialEq)]
struct Square(i32, Same<Log>);

impl Job for Square {
    type Value = i32;

    fn work(&self, workspace: &mut Workspace, report: &Report<i32>) -> Result<(), String> {
        let Self(number, Same(log)) = self;
        assert!(*number != 13, "number {number} is unlucky");
        log.lock().unwrap().push(*number);
        report.set(number * number);
        while *number < 0 && !workspace.cancel.requested() {
            std::thread::yield_now();
        }
        if *number < 0 {
            report.set(0);
        }
        Ok(())
    }

    fn bytes(square: &i32) -> usize {
        *square as usize
    }
}

struct Bench {
    results: Results,
    log: Arc<Log>,
}

impl Bench {
    fn on(pool: &Pool) -> Self {
        Self { results: Results::new(pool), log: Arc::default() }
    }

    fn frame(&mut self, number: i32) -> Answer<i32> {
        self.results.begin_frame();
        let answer = self.results.ask(Place::ONLY, Square(number, Same(self.log.clone())), Priority::Brief);
        self.results.end_frame();
        answer
    }

    fn whole(&mut self, number: i32) -> Result<i32, String> {
        let job = Square(number, Same(self.log.clone()));
        let answer =
            self.results.complete(|results| results.ask(Place::ONLY, job.clone(), Priority::Brief), |_| true)?;
        Ok(*answer.value.unwrap())
    }

    fn computed(&self) -> Vec<i32> {
        self.log.lock().unwrap().clone()
    }
}

#[test]
fn a_value_is_computed_once_for_its_inputs() {
    let mut bench = Bench::on(&pool());
    assert_eq!([3, 4, 3, 4].map(|number| bench.whole(number).unwrap()), [9, 16, 9, 16]);
    assert_eq!(bench.computed(), [3, 4]);
}

#[test]
fn when_memory_is_short_the_value_seen_longest_ago_goes() {
    let mut bench = Bench::on(&pool());
    bench.results.budget = 9 + 16 + 24;
    for number in [3, 4, 3, 5, 3, 4, 100, 100] {
        bench.whole(number).unwrap();
    }
    assert_eq!(bench.computed(), [3, 4, 5, 4, 100]);
}

#[test]
fn a_newer_job_cancels_the_older_whose_late_events_are_dropped() {
    let mut bench = Bench::on(&pool());
    while bench.frame(-2).value.is_none() {}
    bench.frame(-3);
    loop {
        let answer = bench.frame(-3);
        assert_eq!(answer.earlier.as_deref(), Some(&4));
        if let Some(value) = answer.value {
            break assert_eq!(*value, 9);
        }
    }
    // What was cut short is not remembered.
    bench.frame(-2);
    while bench.frame(-2).value.is_none() {}
    assert_eq!(bench.computed(), [-2, -3, -2]);
}

#[test]
fn a_job_that_the_user_stops_keeps_what_it_reports_and_stays_stopped() {
    let mut bench = Bench::on(&pool());
    while bench.frame(-2).value.is_none() {}
    bench.results.stop::<Square>(Place::ONLY);
    assert_eq!((bench.whole(-2), bench.frame(-2).is_stopped, bench.computed()), (Ok(0), true, vec![-2]));
    bench.results.forget::<Square>(Place::ONLY);
    while bench.frame(-2).value.as_deref() != Some(&4) {}
}

#[test]
fn a_panic_becomes_a_message_and_the_next_job_works() {
    let pool = pool();
    let mut bench = Bench::on(&pool);
    assert!(bench.whole(13).unwrap_err().contains("internal error"));
    let message = std::iter::repeat_with(|| pool.panics().pop()).flatten().next().unwrap();
    assert!(message.contains("number 13 is unlucky"));
    assert_eq!(bench.whole(2), Ok(4));
}

fn gate() -> (Sender<()>, Receiver<()>) {
    crossbeam_channel::bounded(0)
}

#[test]
fn a_cancelled_run_says_so() {
    let ((go, wait), (done, status)) = (gate(), crossbeam_channel::unbounded());
    let ticket = pool().start(Priority::Run, move |workspace| {
        let solver = workspace.solver(&grid("case14"));
        solver.begin(&Settings::default());
        wait.recv().unwrap();
        done.send(solver.run()).unwrap();
    });
    ticket.cancel();
    go.send(()).unwrap();
    assert_eq!(status.recv(), Ok(Status::Cancelled));
}

#[test]
fn work_waits_for_what_is_more_urgent_and_an_errand_does_not() {
    let (pool, (go, wait), (done, order)) = (pool(), gate(), crossbeam_channel::unbounded());
    let _run = pool.start(Priority::Run, move |_| wait.recv().unwrap());
    let priorities = [Priority::Hidden, Priority::Ahead, Priority::Lengthy, Priority::Errand(0)];
    let _tickets = priorities.map(|priority| {
        let done = done.clone();
        pool.start(priority, move |_| done.send(priority).unwrap())
    });
    assert_eq!(order.recv(), Ok(Priority::Errand(0)));
    go.send(()).unwrap();
    assert_eq!(order.iter().take(3).collect::<Vec<_>>(), [Priority::Lengthy, Priority::Ahead, Priority::Hidden]);
}

#[test]
fn the_pool_keeps_a_solver_for_the_next_task_until_its_grid_is_closed() {
    let (pool, grid) = (pool(), grid("case14"));
    let (done, ended) = crossbeam_channel::unbounded();
    let _tickets = [Priority::Run, Priority::Brief, Priority::Lengthy].map(|priority| {
        let (grid, done) = (grid.clone(), done.clone());
        pool.start(priority, move |workspace| {
            if priority == Priority::Lengthy {
                drop(grid);
                done.send(()).unwrap();
            } else {
                workspace.solver(&grid);
            }
        })
    });
    ended.recv().unwrap();
    assert!(pool.bytes() > 0 && Arc::strong_count(&grid) == 2);
    pool.drop_solvers();
    assert_eq!((pool.bytes(), Arc::strong_count(&grid)), (0, 1));
}

#[test]
fn errands_run_in_order_and_abandoned_ones_report_nothing() {
    let mut errands = Errands::new(&pool());
    errands.queue(|cancel, emit| {
        emit(-1);
        while !cancel.requested() {
            std::thread::yield_now();
        }
    });
    errands.abandon();
    for number in 0..5 {
        errands.queue(move |_, emit| emit(number));
    }
    assert_eq!(errands.finish(), [0, 1, 2, 3, 4]);
}
