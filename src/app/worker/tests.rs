use std::sync::Arc;

use crossbeam_channel::Receiver;

use super::*;
use crate::solver::{Settings, Status};
use crate::testing::grid;

fn worker<E: Send + 'static>() -> (Worker<E>, Receiver<String>) {
    let (failures, messages) = crossbeam_channel::unbounded();
    (Worker::new(&Host { wake: Arc::new(|| {}), failures, scheduler: Scheduler::default() }), messages)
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
    for number in 0..5 {
        worker.queue(move |_, emit| emit(number));
    }
    assert_eq!(drain(&mut worker), [0, 1, 2, 3, 4]);
}

fn host() -> Host {
    Host { wake: Arc::new(|| {}), failures: crossbeam_channel::unbounded().0, scheduler: Scheduler::default() }
}

#[test]
fn work_waits_for_what_is_more_urgent_and_hidden_work_goes_last() {
    let host = host();
    let (done, order) = crossbeam_channel::unbounded();
    let (go, wait) = crossbeam_channel::bounded(0);
    let mut tasks: [Task<(), ()>; 4] = std::array::from_fn(|_| Task::new(&host));
    host.scheduler.begin_requests(false);
    tasks[0].ask(&(), Priority::Run);
    tasks[0].start((), move |_, _| wait.recv().unwrap());
    let named = [("hidden", Priority::Brief), ("ahead", Priority::Ahead(0)), ("lengthy", Priority::Lengthy)];
    for (task, (name, priority)) in tasks[1..].iter_mut().zip(named) {
        let done = done.clone();
        assert!(task.ask(&(), priority));
        task.start((), move |_, _| done.send(name).unwrap());
    }
    host.scheduler.begin_requests(false);
    for (index, priority) in [(0, Priority::Run), (2, Priority::Ahead(0)), (3, Priority::Lengthy)] {
        assert!(!tasks[index].ask(&(), priority));
    }
    host.scheduler.end_requests();
    go.send(()).unwrap();
    assert_eq!(order.iter().take(3).collect::<Vec<_>>(), ["lengthy", "ahead", "hidden"]);
}

#[test]
fn a_value_is_given_only_for_its_own_inputs() {
    let mut square = Derived::new(&host());
    square.want(3, Priority::Brief, |input: i32, _, emit| emit(input * input));
    while square.is_busy() {
        square.receive();
    }
    square.want(4, Priority::Brief, |input, _, emit| emit(input * input));
    assert_eq!((square.get(&3), square.get(&4)), (Some(&9), None));
}
