//! Keeps the window within the screen, and within the largest texture, since it is drawn as one.

use std::error::Error;
use std::io::Write;
use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering};

use eframe::egui_wgpu::{WgpuConfiguration, WgpuSetup};
use eframe::wgpu::PowerPreference;
use eframe::wgpu::wgc::present::ConfigureSurfaceError;
use eframe::{CreationContext, Frame, egui, wgpu};

/// In points. It fits a texture of 8192 pixels at a scale of 400%.
const SAFE_SIDE: u16 = 2048;
/// In points: what a title bar and a task bar need of the screen, which winit does not tell.
const DESKTOP_BARS: [f64; 2] = [16.0, 100.0];
/// The surface learns its new size a frame or so after the window does.
const FRAMES_TO_RECOVER: u8 = 3;

#[derive(Debug, PartialEq, thiserror::Error)]
#[error("a window of {}×{} pixels is larger than the largest texture, which is {side} a side", .pixels[0], .pixels[1])]
pub struct Excess {
    pixels: [u32; 2],
    side: u32,
}

#[derive(Debug, thiserror::Error)]
#[error("{0}; choose a smaller --size")]
pub struct TooLarge(Excess);

impl Excess {
    fn of(pixels: [u32; 2], side: u32) -> Option<Self> {
        pixels.iter().any(|&length| length > side).then_some(Self { pixels, side })
    }

    fn fitted(&self) -> [u32; 2] {
        self.pixels.map(|length| length.min(self.side))
    }

    fn warn(&self) {
        let _ = writeln!(std::io::stderr(), "warning: {self}; making it smaller.");
    }
}

/// The window is made before the limit and the screen's scale are known, so a large one grows afterwards.
pub fn first_size(points: [u16; 2]) -> [f32; 2] {
    points.map(|length| length.min(SAFE_SIDE).into())
}

/// eframe fits the window to the whole screen, with no room for its title bar.
pub fn fit_the_screen(creation: &CreationContext) {
    let Some(window) = creation.winit_window() else { return };
    // Wayland names no screen for a window that has not been drawn, so the window must fit the lowest one.
    let lowest = || {
        let screens = window.available_monitors();
        screens.min_by_key(|screen| screen.size().to_logical::<u32>(screen.scale_factor()).height)
    };
    let Some(screen) = window.current_monitor().or_else(|| window.primary_monitor()).or_else(lowest) else { return };
    let scale = screen.scale_factor();
    let mut size = window.inner_size().to_logical::<f64>(window.scale_factor()).to_physical::<u32>(scale);
    if let Some(fitted) = fitted_to(screen.size().into(), scale, size.into()) {
        [size.width, size.height] = fitted;
        let _ = window.request_inner_size(size.to_logical::<f64>(scale));
        // Only the desktop knows where its bars are.
        creation.egui_ctx.send_viewport_cmd(egui::ViewportCommand::Maximized(true));
    }
}

/// All in pixels. `None` if the window fits as it is.
fn fitted_to(screen: [u32; 2], scale: f64, window: [u32; 2]) -> Option<[u32; 2]> {
    let room = [0, 1].map(|i| screen[i].saturating_sub((DESKTOP_BARS[i] * scale) as u32));
    Some([0, 1].map(|i| window[i].min(room[i]))).filter(|&fitted| fitted != window && !fitted.contains(&0))
}

/// egui asks for textures of 8192 pixels, whatever the device can do.
pub fn largest_textures() -> WgpuConfiguration {
    let mut configuration = WgpuConfiguration::default();
    if let WgpuSetup::CreateNew(setup) = &mut configuration.wgpu_setup {
        // Plots need little, and a laptop's second GPU would drain its battery.
        setup.power_preference = PowerPreference::from_env().unwrap_or(PowerPreference::LowPower);
        let usual = setup.device_descriptor.clone();
        setup.device_descriptor = Arc::new(move |adapter| {
            let mut descriptor = usual(adapter);
            descriptor.required_limits.max_texture_dimension_2d = adapter.limits().max_texture_dimension_2d;
            // A screenshot passes through one buffer.
            descriptor.required_limits.max_buffer_size = adapter.limits().max_buffer_size;
            descriptor
        });
    }
    configuration
}

pub struct SizeLimit {
    side: u32,
    /// Above zero while the surface has a size that was refused, and every frame fails with it.
    frames_in_doubt: Arc<AtomicU8>,
    is_too_large: bool,
}

impl SizeLimit {
    pub fn new(creation: &CreationContext) -> Option<Self> {
        let device = &creation.wgpu_render_state.as_ref()?.device;
        let window = creation.winit_window()?;
        let side = device.limits().max_texture_dimension_2d;
        let mut largest = window.inner_size();
        [largest.width, largest.height] = [side; 2];
        window.set_max_inner_size(Some(largest));

        // That is only a hint, and eframe hands any size to wgpu before the next frame can object.
        let frames_in_doubt = Arc::new(AtomicU8::new(0));
        let doubt = frames_in_doubt.clone();
        device.on_uncaptured_error(Arc::new(move |error: wgpu::Error| {
            if is_about_size(&error) {
                doubt.store(FRAMES_TO_RECOVER, Ordering::Relaxed);
            } else if doubt.load(Ordering::Relaxed) == 0 {
                // As wgpu does without a handler.
                panic!("{error}");
            }
        }));
        Some(Self { side, frames_in_doubt, is_too_large: false })
    }

    /// Takes the size that `--size` asked for. A window gets as near as it can, and a picture must be exact.
    pub fn grow_to(&self, creation: &CreationContext, points: [u16; 2], is_exact: bool) -> Result<(), TooLarge> {
        let Some(window) = creation.winit_window() else { return Ok(()) };
        if points.iter().all(|&length| length <= SAFE_SIDE) {
            return Ok(());
        }
        let pixels = points.map(|length| (f64::from(length) * window.scale_factor()).round() as u32);
        let mut size = window.inner_size();
        [size.width, size.height] = match Excess::of(pixels, self.side) {
            Some(excess) if is_exact => return Err(TooLarge(excess)),
            Some(excess) => {
                excess.warn();
                excess.fitted()
            }
            None => pixels,
        };
        let _ = window.request_inner_size(size);
        Ok(())
    }

    /// Once a frame: shrinks a window that was made too large from outside.
    pub fn enforce(&mut self, ctx: &egui::Context, frame: &Frame) {
        let Some(window) = frame.winit_window() else { return };
        if self.frames_in_doubt.load(Ordering::Relaxed) == 0 {
            return;
        }
        let mut size = window.inner_size();
        if let Some(excess) = Excess::of(size.into(), self.side) {
            if !std::mem::replace(&mut self.is_too_large, true) {
                excess.warn();
            }
            [size.width, size.height] = excess.fitted();
            let _ = window.request_inner_size(size);
        } else {
            self.is_too_large = false;
            self.frames_in_doubt.fetch_sub(1, Ordering::Relaxed);
            ctx.request_repaint();
        }
    }
}

fn is_about_size(error: &(dyn Error + 'static)) -> bool {
    std::iter::successors(Some(error), |&error| error.source())
        .any(|cause| matches!(cause.downcast_ref(), Some(ConfigureSurfaceError::TooLarge { .. })))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_window_leaves_room_for_the_bars_of_a_scaled_screen() {
        assert_eq!(fitted_to([1920, 1080], 1.0, [1360, 860]), None);
        assert_eq!(fitted_to([1920, 1080], 1.25, [1700, 1075]), Some([1700, 955]));
        assert_eq!(fitted_to([1920, 1080], 1.5, [1920, 1080]), Some([1896, 930]));
        assert_eq!(fitted_to([0, 0], 1.0, [1360, 860]), None);
    }

    #[test]
    fn only_the_side_that_is_too_long_shrinks() {
        assert_eq!(Excess::of([8192, 8192], 8192), None);
        assert_eq!(Excess::of([8193, 600], 8192).unwrap().fitted(), [8192, 600]);
        assert_eq!(Excess::of([600, 20_000], 16_384).unwrap().fitted(), [600, 16_384]);
    }

    #[test]
    fn a_refused_size_is_told_from_other_errors_of_the_device() {
        let error = |cause| wgpu::Error::Validation { source: Box::new(cause), description: String::new() };
        let too_large = ConfigureSurfaceError::TooLarge { width: 9000, height: 600, max_texture_dimension_2d: 8192 };
        assert!(is_about_size(&error(too_large)));
        assert!(!is_about_size(&error(ConfigureSurfaceError::ZeroArea)));
    }
}
