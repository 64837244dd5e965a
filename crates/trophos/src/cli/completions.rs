//! `trophos completions`.

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use super::failure::Failure;
use super::{Arguments, print};

/// Print a script that lets a shell complete commands and options.
#[derive(Args)]
#[command(after_help = "Examples:
  trophos completions bash > ~/.local/share/bash-completion/completions/trophos
  trophos completions zsh > ~/.zfunc/_trophos
  trophos completions fish > ~/.config/fish/completions/trophos.fish")]
pub(super) struct CompletionsCommand {
    /// The shell that will read the script
    shell: Shell,
}

impl CompletionsCommand {
    pub(super) fn execute(self) -> Result<(), Failure> {
        // Through a buffer, since the generator panics if its reader leaves.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Arguments::command(), "trophos", &mut script);
        print(String::from_utf8_lossy(&script))
    }
}
