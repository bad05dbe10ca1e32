use std::sync::Arc;

use crossbeam_channel::Receiver;

use super::*;
use crate::solver::{Settings, Status};
use crate::testing::grid;

fn worker<E: Send + 'static>() -> (Worker<E>, Receiver<String>) {
    let (failures, messages) = crossbeam_channel::unbounded();
    (Worker::new(&Host { wake: Arc::new(|| {}), failures }), messages)
}

fn drain<E: Send + 'static>(worker: &mut Worker<E>) -> Vec<E> {
    let mut events = Vec::new();
    while worker.is_busy() {
        events.extend(worker.receive());
        std::thread::yield_now();
    }
    events
}

#[test]
fn a_newer_job_cancels_the_older_and_its_events_are_dropped() {
    let (mut worker, _) = worker();
    let (started, has_started) = crossbeam_channel::bounded(0);
    worker.submit(move |workspace, emit| {
        emit("early and stale");
        started.send(()).unwrap();
        while !workspace.cancel.requested() {
            std::thread::yield_now();
        }
        emit("late and stale");
    });
    has_started.recv().unwrap();
    worker.submit(|_, emit| emit("fresh"));
    assert_eq!(drain(&mut worker), ["fresh"]);
}

#[test]
fn a_panic_becomes_a_message_and_the_next_job_works() {
    let (mut worker, messages) = worker();
    worker.submit(|_, _| panic!("index {} is out of range", 7));
    assert!(drain(&mut worker).is_empty());
    assert!(messages.try_recv().unwrap().contains("index 7 is out of range"));
    worker.submit(|_, emit| emit(1));
    assert_eq!(drain(&mut worker), [1]);
}

#[test]
fn a_cancelled_run_says_so() {
    let (mut worker, _) = worker();
    let (go, wait) = crossbeam_channel::bounded(0);
    worker.submit(move |workspace, emit| {
        let solver = workspace.solver(&grid("case14"));
        solver.begin(&Settings::default());
        wait.recv().unwrap();
        emit(solver.run());
    });
    worker.cancel();
    go.send(()).unwrap();
    assert_eq!(drain(&mut worker), [Status::Cancelled]);
}

#[test]
fn queued_jobs_all_run_in_order() {
    let (mut worker, _) = worker();
    (0..5).for_each(|number| worker.queue(move |_, emit| emit(number)));
    assert_eq!(drain(&mut worker), [0, 1, 2, 3, 4]);
}
