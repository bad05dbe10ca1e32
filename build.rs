//! Gives the Windows program its icon, version and manifest.

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-changed=assets/newton-flow.ico");
    println!("cargo::rerun-if-changed=assets/newton-flow.manifest");
    if std::env::var_os("CARGO_CFG_WINDOWS").is_some() && std::env::var_os("CARGO_FEATURE_GUI").is_some() {
        winresource::WindowsResource::new()
            .set_icon("assets/newton-flow.ico")
            .set_manifest_file("assets/newton-flow.manifest")
            .compile()?;
    }
    Ok(())
}
