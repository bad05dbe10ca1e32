//! The list of methods. A line gives a method's name, label, help and plain meaning, and its definition in `method/`.

use super::named::choice;

/// Hands the list to another macro, so that naming a method does not import its code.
macro_rules! with_methods {
    ($then:ident) => {
        $then! {
            Fem = "fem", "Forward Euler (FEM)", "Forward Euler at a fixed step. At h = 1 it is Newton's method, and `newton` is another name for it.", "Newton's method when h = 1", fem::FEM;
            Fdpf = "fdpf", "FDPF", "Fast decoupled power flow: constant matrices, factorised once.", "fast decoupled", fdpf::Fdpf;
            Rk4 = "rk4", "RK4", "Classical Runge-Kutta: four factorisations a step.", "Runge-Kutta", rk4::RK4;
            BemJ1 = "bem-j1", "BEM-J₁", "Backward Euler with one inner iteration, at a fixed step.", "damped Newton", bem_j1::BEM_J1;
            BemJ = "bem-j", "BEM-J", "Backward Euler with an inner loop, whose length steers the step.", "backward Euler", bem_j::BEM_J;
            BemJ1Qss = "bem-j1-qss", "BEM-J₁-QSS", "Backward Euler with one inner iteration; the quantum Δq sets the step.", "Newton, damped by Δq", bem_j1::BEM_J1_QSS;
            BemJQss = "bem-j-qss", "BEM-J-QSS", "Backward Euler with an inner loop; the quantum Δq sets the step.", "backward Euler, paced by Δq", bem_j::BEM_J_QSS;
            Iwamoto = "iwamoto", "Iwamoto", "Newton's direction, with the multiplier that minimises the mismatch. Not in the paper.", "Newton, optimally damped", iwamoto::Iwamoto;
            Auto = "auto", "Auto", "Newton's method, and relaxation from a fresh start if that goes badly. Not in the paper.", "Newton, with a rescue", auto::Auto;
            Relax = "relax", "Relax", "Follows a flow that exists everywhere, and turns into Newton's method near the solution. Not in the paper.", "a flow with no dead ends", relax::Relax;
            GaussSeidel = "gauss-seidel", "Gauss-Seidel", "The textbook's first method: one bus at a time, with no matrix to factorise. Not in the paper.", "one bus at a time", gauss_seidel::GaussSeidel;
            LineSearch = "line-search", "Line search",
                "Newton's step, halved until it lowers the mismatch. Not in the paper.",
                "Newton, with backtracking", line_search::LineSearch;
        }
    };
}
pub(crate) use with_methods;

macro_rules! define_enum {
    ($($variant:ident = $name:literal, $label:literal, $help:literal, $meaning:literal, $definition:expr;)+) => {
        choice! {
            /// A way of stepping to the solution.
            Method, "the method" { $($variant = $name, $label, $help;)+ }
        }

        impl Method {
            /// In a few plain words.
            pub(crate) fn meaning(self) -> &'static str {
                match self { $(Self::$variant => $meaning,)+ }
            }
        }
    };
}
with_methods!(define_enum);

impl Method {
    /// `RK4: Runge-Kutta`.
    pub(crate) fn in_full(self) -> String {
        format!("{}: {}", super::named::Choice::label(self), self.meaning())
    }

    pub(crate) const PAPER: [Self; 7] =
        [Self::Fem, Self::Fdpf, Self::Rk4, Self::BemJ1, Self::BemJ, Self::BemJ1Qss, Self::BemJQss];
}
