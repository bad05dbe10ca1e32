//! The z-plane: the factor by which a step multiplies the error.

use super::definition::{Click, Content, Definition, Drag, Need, Stage};
use crate::figure::run::convergence::{Regions, drag_hint, fix_step, steered};
use crate::figure::run::spectrum;
use crate::figure::run::traces::Standing;
use crate::figure::{Axis, Colour, EDGE, Figure, Marker, Series, unit_circle};
use crate::formatting::typeset;
use crate::study::stability::convergence::Local;

pub const PLOT: Definition = Definition {
    content: Content::Figure(figure),
    needs: &[Need::Eigenvalues],
    drag: Drag::Sets {
        hint: drag_hint,
        set: |experiment, [z, _]| {
            if let Some(local) = steered(experiment) {
                fix_step(experiment, local.h_for_z(z));
            }
        },
    },
    click: Click::ShowsEigenvector(spectrum::in_z),
    is_region: true,
};

fn figure(stage: &Stage) -> Figure {
    let options = &stage.request.experiment.explore;
    let mut figure = Regions::of(stage.traces, options.distortion).z_plane(options.whole_spectrum);
    if stage.traces.awaits_spectra {
        figure.note([EDGE, -EDGE], [-1, 1], Colour::Muted, "measuring…");
    }
    figure
}

impl Regions<'_> {
    /// With `is_whole`, it reaches out to every measured point.
    pub fn z_plane(&self, is_whole: bool) -> Figure {
        // Wide enough for Newton's step under the paper's distortion.
        let left = if self.local.is_some_and(Local::is_distorted) { -2.7 } else { -1.4 };
        let clouds = is_whole.then(|| spectrum::Cloud::of(self.traces));
        let measured = clouds.into_iter().flatten().flat_map(|cloud| cloud.zs());
        let [left, right] = measured
            .fold([left, 1.4], |[left, right]: [f64; 2], (_, z)| [left.min(1.08 * z.re), right.max(1.08 * z.re)]);
        let x = Axis::linear("Re z").between(left, right);
        let y = Axis::linear("Im z").between(-1.15, 1.15);
        let mut figure = Figure { square: true, ..Figure::new("z-plane", self.titled("z-plane"), x, y) };
        figure.add(Series::area("", Colour::Good, unit_circle()));
        figure.add(Series { is_data: false, ..Series::line("", Colour::Good, unit_circle()).weighted(0.6) });
        let place = |local: Local, h: f64| [local.z(h), 0.0];
        self.locus(&mut figure, true, place);
        let last = self.steps(&mut figure, place);
        for trace in self.traces.list.iter().filter(|trace| trace.standing != Standing::Fading) {
            let method = trace.run.settings.method.definition();
            let measured = self
                .traces
                .steps(trace.run)
                .iter()
                .filter(|step| !method.obeys_error_factor(step))
                .map(|step| [trace.run.contraction(step.k), 0.0]);
            figure.add(
                Series::marks(
                    format!("{}, part of the mismatch left", trace.name),
                    trace.colour,
                    Marker::Diamond,
                    measured,
                )
                .weighted(1.4),
            );
        }
        spectrum::draw(&mut figure, self.traces, spectrum::in_z);
        self.label_locus(&mut figure, last, &[&[0.0], &self.landmarks()[..]].concat(), place);
        if let Some(([z, _], _)) = last.filter(|([z, _], _)| !(left..=right).contains(z)) {
            let text = if z < 0.0 { format!("← z = {}", typeset(z)) } else { format!("z = {} →", typeset(z)) };
            figure.note([EDGE.copysign(z), 0.35], [0, 1], Colour::Bad, text);
        }
        let is_small = right - left > 8.0;
        figure.note(
            [0.0, if is_small { -1.0 } else { -0.65 }],
            [0, -2 * i8::from(is_small)],
            Colour::Good,
            "converges",
        );
        figure
    }
}
