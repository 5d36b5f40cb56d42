//! How reports are drawn: the user's choice, or else what the terminal can show.

use std::env;
use std::io::{self, IsTerminal};
use std::sync::OnceLock;

use miette::{GraphicalTheme, ThemeCharacters, ThemeStyles};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Style {
    Full,
    Ascii,
    Line,
}

static CHOSEN: OnceLock<Style> = OnceLock::new();

impl Style {
    /// Makes it the style of every report. The first choice holds.
    pub fn choose(self) {
        CHOSEN.get_or_init(|| self);
    }

    pub fn chosen() -> Self {
        *CHOSEN.get_or_init(|| if has_unicode() { Self::Full } else { Self::Ascii })
    }

    /// `None` if nothing is drawn.
    pub(super) fn theme(self) -> Option<GraphicalTheme> {
        let characters: ThemeCharacters = match self {
            Self::Full => ThemeCharacters::unicode(),
            Self::Ascii => ThemeCharacters::ascii(),
            Self::Line => return None,
        };
        let styles: ThemeStyles =
            if has_colour(&io::stderr()) { ThemeStyles::ansi() } else { ThemeStyles::none() };
        Some(GraphicalTheme { characters, styles })
    }
}

/// Whether what is printed on `stream` may be coloured.
pub fn has_colour(stream: &impl IsTerminal) -> bool {
    stream.is_terminal()
        && setting("NO_COLOR").is_none()
        && setting("TERM").as_deref() != Some("dumb")
}

/// A system that names no locale is taken to be modern.
fn has_unicode() -> bool {
    let locale: Option<String> = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(setting);
    locale.is_none_or(|locale| locale.to_lowercase().replace('-', "").contains("utf8"))
}

fn setting(name: &str) -> Option<String> {
    Some(env::var_os(name)?.to_string_lossy().into_owned()).filter(|value| !value.is_empty())
}
