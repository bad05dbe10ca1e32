//! The threads. A task starts when nothing is more urgent, and waits between two steps while something is.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use crate::flow::{Cancel, Grid};
use crate::solver::Solver;
use crate::study::batch::pool::SolverPool;

/// So many tasks of one priority work together. More would gain little, since a task on a large grid uses every core.
const AT_ONCE: usize = 2;
/// A solver's matrices and vectors.
const SOLVER_BYTES_A_BUS: usize = 700;
/// A task that takes longer may have freed much memory.
const LONG_TASK: Duration = Duration::from_millis(100);

/// The most urgent first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Priority {
    /// It waits only for the earlier errands of its queue, and holds up nothing else.
    Errand(u64),
    /// The run that the controls describe, and the grid that it needs.
    Run,
    /// What a plot on screen is waiting for, and takes moments.
    Brief,
    /// The same, where it takes many runs.
    Lengthy,
    /// Runs that the user has not asked for yet.
    Ahead,
    /// What only adds detail to those.
    Last,
    /// All that a slide needs before it is shown.
    NextSlide,
    /// Long work for a view that is not on screen.
    Hidden,
}

static GIVE_BACK_MEMORY: OnceLock<fn()> = OnceLock::new();

/// Names what hands freed memory back to the system. A pool calls it when it comes to rest after heavy work.
pub fn on_freed_memory(give_back: fn()) {
    let _ = GIVE_BACK_MEMORY.set(give_back);
}

#[derive(Clone)]
pub struct Pool(Arc<Shared>);

struct Shared {
    board: Mutex<Board>,
    wake: Box<dyn Fn() + Send + Sync>,
    cores: usize,
}

#[derive(Default)]
struct Board {
    /// In the order in which they came.
    tasks: Vec<Task>,
    issued: u64,
    /// The solvers of threads that have ended. The next threads take them over, with their buffers.
    spare_solvers: Vec<Solver>,
    /// Those of tasks up to this number are not worth keeping.
    solvers_outdated_up_to: u64,
    has_freed_memory: bool,
    panics: Vec<String>,
}

type Work = Box<dyn FnOnce(&mut Workspace) + Send>;

struct Task {
    number: u64,
    asked: Priority,
    /// The task itself has said that it is no more urgent than this.
    conceded: Option<Priority>,
    cancel: Cancel,
    /// `None` once it has started.
    work: Option<Work>,
    solver_bytes: usize,
}

impl Task {
    fn priority(&self) -> Priority {
        self.asked.max(self.conceded.unwrap_or(self.asked))
    }

    fn is_an_errand(&self) -> bool {
        matches!(self.asked, Priority::Errand(_))
    }
}

/// Stands for a task. Dropping it cancels the task.
pub struct Ticket {
    pool: Pool,
    number: u64,
}

/// What a thread lends to its task.
pub struct Workspace {
    pub cancel: Cancel,
    solver: Option<Solver>,
    pool: Pool,
    task: u64,
}

impl Pool {
    /// `wake` is called whenever a task has something to tell.
    pub fn new(wake: impl Fn() + Send + Sync + 'static) -> Self {
        let cores = SolverPool::on_every_core(&Cancel::default()).threads;
        Self(Arc::new(Shared { board: Mutex::default(), wake: Box::new(wake), cores }))
    }

    /// For a command. A task of many runs solves so many at once.
    pub fn on_cores(cores: usize) -> Self {
        Self(Arc::new(Shared { board: Mutex::default(), wake: Box::new(|| {}), cores }))
    }

    pub fn wake(&self) {
        (self.0.wake)();
    }

    /// A task that is cancelled before it starts is dropped unrun.
    pub fn start(&self, priority: Priority, work: impl FnOnce(&mut Workspace) + Send + 'static) -> Ticket {
        let number = self.change(|board| {
            board.issued += 1;
            let (number, cancel, work) = (board.issued, Cancel::default(), Some(Box::new(work) as Work));
            board.tasks.push(Task { number, asked: priority, conceded: None, cancel, work, solver_bytes: 0 });
            number
        });
        Ticket { pool: self.clone(), number }
    }

    /// The messages of the tasks that have panicked since the last call.
    pub fn panics(&self) -> Vec<String> {
        std::mem::take(&mut self.board().panics)
    }

    /// The memory of its solvers.
    pub fn bytes(&self) -> usize {
        let board = self.board();
        let spare: usize = board.spare_solvers.iter().map(|solver| solver_bytes(solver.grid())).sum();
        spare + board.tasks.iter().map(|task| task.solver_bytes).sum::<usize>()
    }

    /// For when their grid has been closed.
    pub fn drop_solvers(&self) {
        let mut board = self.board();
        board.spare_solvers.clear();
        board.solvers_outdated_up_to = board.issued;
        board.has_freed_memory = true;
    }

    fn board(&self) -> MutexGuard<'_, Board> {
        self.0.board.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn change_task(&self, number: u64, change: impl FnOnce(&mut Task)) {
        self.change(|board| {
            if let Some(task) = board.tasks.iter_mut().find(|task| task.number == number) {
                change(task);
            }
        });
    }

    /// Changes the board, and then pauses and starts tasks to suit it.
    fn change<T>(&self, change: impl FnOnce(&mut Board) -> T) -> T {
        let mut board = self.board();
        let outcome = change(&mut board);
        let unrun: Vec<Task> =
            board.tasks.extract_if(.., |task| task.work.is_some() && task.cancel.requested()).collect();
        let due = board.pause_and_find_the_due();
        drop((board, unrun));
        for (task, cancel, work) in due {
            let workspace = Workspace { cancel, solver: None, pool: self.clone(), task };
            std::thread::spawn(move || workspace.serve(work));
        }
        outcome
    }
}

impl Board {
    fn pause_and_find_the_due(&mut self) -> Vec<(u64, Cancel, Work)> {
        let competing = self.tasks.iter().filter(|task| !task.is_an_errand() && !task.cancel.requested());
        let most_urgent = competing.map(Task::priority).min();
        let mut due = Vec::new();
        for index in 0..self.tasks.len() {
            let priority = self.tasks[index].priority();
            let started =
                self.tasks.iter().filter(|other| other.work.is_none() && other.priority() == priority).count();
            let task = &mut self.tasks[index];
            let is_its_turn = task.is_an_errand() || Some(priority) == most_urgent;
            let has_room = started < if task.is_an_errand() { 1 } else { AT_ONCE };
            task.cancel.pause(!is_its_turn);
            if let Some(work) = task.work.take_if(|_| is_its_turn && has_room) {
                due.push((task.number, task.cancel.clone(), work));
            }
        }
        due
    }
}

impl Ticket {
    pub fn set_priority(&self, priority: Priority) {
        self.pool.change_task(self.number, |task| task.asked = priority);
    }

    /// The task stops before its next factorisation.
    pub fn cancel(&self) {
        self.pool.change_task(self.number, |task| task.cancel.request());
    }
}

impl Drop for Ticket {
    fn drop(&mut self) {
        self.cancel();
    }
}

fn solver_bytes(grid: &Grid) -> usize {
    SOLVER_BYTES_A_BUS * grid.nodes.len()
}

impl Workspace {
    /// In the buffers of an earlier task, if one was on the same grid.
    pub fn solver(&mut self, grid: &Arc<Grid>) -> &mut Solver {
        let fits = |solver: &Solver| Arc::ptr_eq(solver.grid(), grid);
        if !self.solver.as_ref().is_some_and(fits) {
            self.pool.change_task(self.task, |task| task.solver_bytes = solver_bytes(grid));
            let spares = &mut self.pool.board().spare_solvers;
            self.solver = spares.iter().position(fits).map(|index| spares.remove(index));
        }
        let solver = self.solver.get_or_insert_with(|| Solver::idle(grid));
        solver.set_cancel(&self.cancel);
        solver.estimate_conditions(false);
        solver.measure_reach(false);
        solver
    }

    /// For a task of many runs.
    pub fn every_core(&self) -> SolverPool {
        SolverPool { threads: self.pool.0.cores, cancel: self.cancel.clone() }
    }

    /// With this, the task can say that the rest of its work is less urgent.
    pub fn giving_way(&self) -> impl Fn(Priority) + use<> {
        let (pool, number) = (self.pool.clone(), self.task);
        move |priority| pool.change_task(number, |task| task.conceded = Some(priority))
    }

    fn serve(mut self, work: Work) {
        let clock = Instant::now();
        let panic = catch_unwind(AssertUnwindSafe(|| work(&mut self))).err();
        let Self { solver, pool, task: number, .. } = self;
        let has_come_to_rest = pool.change(|board| {
            board.tasks.retain(|task| task.number != number);
            match &panic {
                Some(panic) => {
                    board.panics.push(format!("An internal error stopped this work: {}", panic_message(&**panic)));
                }
                None if number > board.solvers_outdated_up_to => board.spare_solvers.extend(solver),
                None => {}
            }
            board.spare_solvers.drain(..board.spare_solvers.len().saturating_sub(AT_ONCE));
            board.has_freed_memory |= clock.elapsed() > LONG_TASK;
            board.tasks.is_empty() && std::mem::take(&mut board.has_freed_memory)
        });
        if panic.is_some() {
            pool.wake();
        }
        if has_come_to_rest && let Some(give_back) = GIVE_BACK_MEMORY.get() {
            give_back();
        }
    }
}

pub fn panic_message(panic: &(dyn Any + Send)) -> &str {
    let formatted = panic.downcast_ref::<String>().map(String::as_str);
    formatted.or_else(|| panic.downcast_ref::<&str>().copied()).unwrap_or("no message")
}
