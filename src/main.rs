//! The `softgauge` command.

fn main() -> std::process::ExitCode {
    softgauge::command_line()
}
