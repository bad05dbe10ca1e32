//! Opens the window, or says why it cannot be opened.

use std::io::{IsTerminal, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::process::{Command, ExitCode};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{anyhow, bail};
use eframe::egui::{IconData, Ui, ViewportBuilder};

use super::Launch;
use super::screenshot::ScreenshotApp;
use super::size_limit::{self, SizeLimit};
use super::window::App;
use crate::figure::export::rasterise;
use crate::worker::panic_message;

const USUAL_SIZE: [u16; 2] = [1360, 860];
const WITHOUT_A_WINDOW: &str = "`newton-flow solve CASE` works without one; see `newton-flow --help`";
const LIBRARIES: &str = if cfg!(target_os = "linux") {
    "On Debian or Ubuntu, install mesa-vulkan-drivers, which also draws in software, and libxkbcommon-x11-0"
} else {
    "Install or update the graphics driver"
};

/// The names that `WGPU_BACKEND` takes, in the order in which to try them.
const BACK_ENDS: &[&str] = if cfg!(windows) {
    &["dx12", "vulkan", "gl"]
} else if cfg!(target_os = "macos") {
    &["metal", "gl"]
} else {
    &["vulkan", "gl"]
};
/// Set for a process that tries one back end, and names a file that it makes once that has drawn.
const TRIAL: &str = "NEWTON_FLOW_TRIAL";

/// A window that fails may leave its libraries unusable, so each further back end gets a process of its own.
pub fn run(launch: Launch) -> anyhow::Result<ExitCode> {
    #[cfg(windows)]
    super::console::close_if_unshared();
    let has_drawn = Arc::new(AtomicBool::new(false));
    let trial = std::env::var_os(TRIAL);
    let Err(error) = open(launch, has_drawn.clone(), trial.clone().map(Into::into)) else {
        return Ok(ExitCode::SUCCESS);
    };
    if has_drawn.load(Ordering::Relaxed) || error.is::<NoDisplay>() || error.is::<size_limit::TooLarge>() {
        return Err(error);
    } else if trial.is_some() {
        return Ok(ExitCode::FAILURE);
    }
    let folder = tempfile::tempdir()?;
    let sign = folder.path().join("drawn");
    for back_end in BACK_ENDS {
        let _ = writeln!(std::io::stderr(), "warning: the window did not open; trying the {back_end} back end.");
        let mut again = Command::new(std::env::current_exe()?);
        let status =
            again.args(std::env::args_os().skip(1)).env("WGPU_BACKEND", back_end).env(TRIAL, &sign).status()?;
        if sign.exists() || status.success() {
            return Ok(ExitCode::from(status.code().map_or(2, |code| code as u8)));
        }
    }
    if cfg!(windows) && !std::io::stderr().is_terminal() && std::env::args_os().len() == 1 {
        rfd::MessageDialog::new().set_title("newton-flow").set_description(format!("{error:#}")).show();
    }
    Err(error)
}

#[derive(Debug, thiserror::Error)]
#[error("there is no display to open a window on. {WITHOUT_A_WINDOW}")]
struct NoDisplay;

/// Tells when a frame has reached the screen, which it has once the next begins.
struct Watched {
    app: Box<dyn eframe::App>,
    has_drawn: Arc<AtomicBool>,
    sign: Option<PathBuf>,
    size_limit: Option<SizeLimit>,
}

impl eframe::App for Watched {
    fn ui(&mut self, ui: &mut Ui, frame: &mut eframe::Frame) {
        if ui.ctx().cumulative_frame_nr() > 1
            && !self.has_drawn.swap(true, Ordering::Relaxed)
            && let Some(sign) = &self.sign
        {
            let _ = std::fs::File::create(sign);
        }
        if let Some(size_limit) = &mut self.size_limit {
            size_limit.enforce(ui.ctx(), frame);
        }
        self.app.ui(ui, frame);
    }

    fn on_exit(&mut self) {
        self.app.on_exit();
    }
}

fn open(mut launch: Launch, has_drawn: Arc<AtomicBool>, sign: Option<PathBuf>) -> anyhow::Result<()> {
    let screenshot = launch.screenshot.take();
    let viewport = ViewportBuilder::default()
        .with_app_id("newton-flow")
        .with_inner_size(size_limit::first_size(launch.size.unwrap_or(USUAL_SIZE)))
        .with_clamp_size_to_monitor_size(launch.size.is_none())
        .with_fullscreen(launch.present && launch.size.is_none() && screenshot.is_none())
        .with_min_inner_size([400.0, 400.0])
        .with_icon(icon().unwrap_or_default());
    let options =
        eframe::NativeOptions { viewport, wgpu_options: size_limit::largest_textures(), ..Default::default() };
    let (sender, outcomes) = crossbeam_channel::unbounded();
    let wants_picture = screenshot.is_some();
    let create: eframe::AppCreator = Box::new(|creation| {
        let size_limit = SizeLimit::new(creation);
        if let (Some(size_limit), Some(size)) = (&size_limit, launch.size) {
            size_limit.grow_to(creation, size, wants_picture)?;
        }
        if launch.size.is_none() && !launch.present {
            size_limit::fit_the_screen(creation);
        }
        let mut app = App::new(&creation.egui_ctx, launch);
        // A dialog with a parent stays in front of it.
        app.model.files.desktop_dialog = Some(rfd::FileDialog::new().set_parent(creation));
        let app: Box<dyn eframe::App> = match screenshot {
            Some(path) => Box::new(ScreenshotApp::new(&creation.egui_ctx, app, path, sender)),
            None => Box::new(app),
        };
        Ok(Box::new(Watched { app, has_drawn: has_drawn.clone(), sign, size_limit }))
    });
    // The windowing library panics where a system library is missing.
    match catch_unwind(AssertUnwindSafe(|| eframe::run_native("newton-flow", options, create))) {
        Ok(Ok(())) if wants_picture => {
            outcomes.try_recv().unwrap_or_else(|_| Err(anyhow!("the window closed before its picture was taken")))
        }
        Ok(Ok(())) => Ok(()),
        Ok(Err(eframe::Error::Wgpu(cause))) => {
            bail!("there is no usable graphics device ({cause}). {LIBRARIES}. {WITHOUT_A_WINDOW}")
        }
        Ok(Err(eframe::Error::AppCreation(cause))) => match cause.downcast::<size_limit::TooLarge>() {
            Ok(too_large) => Err((*too_large).into()),
            Err(other) => bail!("the window failed: {other}"),
        },
        Ok(Err(_)) => Err(NoDisplay.into()),
        // The driver and the libraries have shown that they work.
        Err(panic) if has_drawn.load(Ordering::Relaxed) => bail!("the window failed: {}", panic_message(&*panic)),
        Err(panic) => bail!("the window failed: {}\n{LIBRARIES}", panic_message(&*panic)),
    }
}

fn icon() -> Option<IconData> {
    let picture = rasterise(include_str!("../../assets/newton-flow.svg"), 2.0).ok()?;
    let pixels = picture.pixels().iter().map(|pixel| pixel.demultiply());
    let rgba = pixels.flat_map(|pixel| [pixel.red(), pixel.green(), pixel.blue(), pixel.alpha()]).collect();
    Some(IconData { width: picture.width(), height: picture.height(), rgba })
}
