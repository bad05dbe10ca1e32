//! `--screenshot`: waits for the view's work to end, writes the picture, and closes the window.

use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow};
use crossbeam_channel::Sender;
use eframe::egui::{self, ColorImage, ScreenshotCallback, Ui, ViewportCommand};
use resvg::tiny_skia::{IntSize, Pixmap};

use super::window::App;
use crate::files::Output;

/// Tables and axes measure themselves over a few frames.
const FRAMES_TO_SETTLE: usize = 6;

pub struct ScreenshotApp {
    app: App,
    path: PathBuf,
    quiet_frames: usize,
    outcome: Sender<anyhow::Result<()>>,
}

impl ScreenshotApp {
    pub fn new(ctx: &egui::Context, app: App, path: PathBuf, outcome: Sender<anyhow::Result<()>>) -> Self {
        ctx.all_styles_mut(|style| style.animation_time = 0.0);
        Self { app, path, quiet_frames: 0, outcome }
    }
}

impl eframe::App for ScreenshotApp {
    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.app.show(ui);
        let ctx = ui.ctx().clone();
        self.quiet_frames =
            if self.app.is_busy() || super::fonts::is_searching(&ctx) { 0 } else { self.quiet_frames + 1 };
        if self.quiet_frames > 0 {
            ctx.request_repaint();
        }
        if self.quiet_frames == FRAMES_TO_SETTLE {
            let (path, outcome) = (self.path.clone(), self.outcome.clone());
            // The picture shows the error, and the exit status must too.
            let error = self.app.model.notices.first_error().map(str::to_owned);
            let callback = ScreenshotCallback::new(move |image| {
                let _ =
                    outcome.send(write(&path, &image).and_then(|()| error.map_or(Ok(()), |error| Err(anyhow!(error)))));
            });
            ctx.send_viewport_cmd(ViewportCommand::Screenshot(callback));
        }
        if !self.outcome.is_empty() {
            ctx.send_viewport_cmd(ViewportCommand::Close);
        }
    }
}

fn write(path: &Path, image: &ColorImage) -> anyhow::Result<()> {
    let bytes = image.pixels.iter().flat_map(|pixel| [pixel.r(), pixel.g(), pixel.b(), u8::MAX]).collect();
    let size = IntSize::from_wh(image.width() as u32, image.height() as u32);
    let picture = size.and_then(|size| Pixmap::from_vec(bytes, size)).context("the window has no size")?;
    Output::named(path)?.write(&picture.encode_png()?)?;
    Ok(())
}
