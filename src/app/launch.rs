//! Opens the window, or says why it cannot be opened.

use std::panic::{AssertUnwindSafe, catch_unwind};

use anyhow::{anyhow, bail};
use eframe::egui::{IconData, ViewportBuilder};

use super::Launch;
use super::screenshot::ScreenshotApp;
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

pub fn run(mut launch: Launch) -> anyhow::Result<()> {
    let screenshot = launch.screenshot.take();
    screenshot.iter().try_for_each(|path| crate::files::check_writable(path))?;
    let viewport = ViewportBuilder::default()
        .with_app_id("newton-flow")
        .with_inner_size(launch.size.unwrap_or(USUAL_SIZE).map(f32::from))
        .with_clamp_size_to_monitor_size(launch.size.is_none())
        .with_min_inner_size([400.0, 400.0])
        .with_icon(icon().unwrap_or_default());
    let options = eframe::NativeOptions { viewport, ..Default::default() };
    let (sender, outcomes) = crossbeam_channel::unbounded();
    let wants_picture = screenshot.is_some();
    let create: eframe::AppCreator = Box::new(|creation| {
        let app = App::new(&creation.egui_ctx, launch);
        Ok(match screenshot {
            Some(path) => Box::new(ScreenshotApp::new(&creation.egui_ctx, app, path, sender)),
            None => Box::new(app),
        })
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
        Ok(Err(_)) => bail!("there is no display to open a window on. {WITHOUT_A_WINDOW}"),
        Err(panic) => bail!("the window failed: {}\n{LIBRARIES}", panic_message(&*panic)),
    }
}

fn icon() -> Option<IconData> {
    let picture = rasterise(include_str!("../../assets/newton-flow.svg"), 2.0).ok()?;
    Some(IconData { width: picture.width(), height: picture.height(), rgba: picture.take_demultiplied() })
}
