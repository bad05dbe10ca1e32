use std::sync::Arc;

use crossbeam_channel::Receiver;

use super::*;
use crate::solver::{Settings, Status};
use crate::testing::grid;

fn lane<E: Send + 'static>() -> (Lane<E>, Receiver<String>) {
    let (failures, messages) = crossbeam_channel::unbounded();
    (Lane::new(&Host { wake: Arc::new(|| {}), failures }), messages)
}

fn drain<E: Send + 'static>(lane: &mut Lane<E>) -> Vec<E> {
    let mut events = Vec::new();
    while lane.is_busy() {
        events.extend(lane.receive());
        std::thread::yield_now();
    }
    events
}

#[test]
fn a_newer_job_cancels_the_older_and_its_events_are_dropped() {
    let (mut lane, _) = lane();
    let (started, has_started) = crossbeam_channel::bounded(0);
    lane.submit(move |workspace, emit| {
        emit("early and stale");
        started.send(()).unwrap();
        while !workspace.cancel.requested() {
            std::thread::yield_now();
        }
        emit("late and stale");
    });
    has_started.recv().unwrap();
    lane.submit(|_, emit| emit("fresh"));
    assert_eq!(drain(&mut lane), ["fresh"]);
}

#[test]
fn a_panic_becomes_a_message_and_the_next_job_works() {
    let (mut lane, messages) = lane();
    lane.submit(|_, _| panic!("index {} is out of range", 7));
    assert!(drain(&mut lane).is_empty());
    assert!(messages.try_recv().unwrap().contains("index 7 is out of range"));
    lane.submit(|_, emit| emit(1));
    assert_eq!(drain(&mut lane), [1]);
}

#[test]
fn a_cancelled_run_says_so() {
    let (mut lane, _) = lane();
    let (go, wait) = crossbeam_channel::bounded(0);
    lane.submit(move |workspace, emit| {
        let solver = workspace.solver(&grid("case14"));
        solver.begin(&Settings::default());
        wait.recv().unwrap();
        emit(solver.run());
    });
    lane.cancel();
    go.send(()).unwrap();
    assert_eq!(drain(&mut lane), [Status::Cancelled]);
}

#[test]
fn queued_jobs_all_run_in_order() {
    let (mut lane, _) = lane();
    (0..5).for_each(|number| lane.queue(move |_, emit| emit(number)));
    assert_eq!(drain(&mut lane), [0, 1, 2, 3, 4]);
}
