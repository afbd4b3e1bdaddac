//! Writes the simulated clouds in examples/clouds: `cargo run --example generate`.

mod clouds;
#[path = "../../tests/known_parts/mod.rs"]
mod simulate;

use std::path::Path;

fn main() -> std::io::Result<()> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/clouds");
    clouds::all()
        .into_iter()
        .try_for_each(|(name, content)| std::fs::write(folder.join(name), content))
}
