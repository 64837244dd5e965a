//! The `trophos` command.

fn main() -> std::process::ExitCode {
    trophos::cli::main(std::env::args_os()).into()
}
