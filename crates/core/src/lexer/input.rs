//! An input as a row of terminals that can be read from any place.

use crate::cfg::{TerminalId, Terminals};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Token {
    pub terminal: TerminalId,
    pub start: u32,
    pub end: u32,
}

impl Token {
    #[inline]
    pub fn new(terminal: TerminalId, start: usize, end: usize) -> Self {
        Self { terminal, start: start as u32, end: end as u32 }
    }

    pub fn span(self) -> crate::Span {
        crate::Span::new(self.start as usize, self.end as usize)
    }
}

/// A cursor stands before a token. The first is 0.
pub(crate) trait Input {
    fn view(&self) -> impl View;

    /// Of the text, in bytes.
    fn length(&self) -> usize;

    /// The token at `cursor`, and the cursor after it, where the view cannot tell.
    fn read_slowly(&mut self, cursor: usize) -> (Token, usize);

    /// The token at `cursor`, and the cursor after it.
    #[inline]
    fn read(&mut self, cursor: usize) -> (Token, usize) {
        let known: Option<(Token, usize)> = self.view().read(cursor);
        known.unwrap_or_else(|| self.read_slowly(cursor))
    }

    /// All the tokens, up to and with the end of the input.
    fn read_all(&mut self) -> Vec<Token> {
        self.read_from(0, usize::MAX)
    }

    /// The same from `cursor` on, but no more than `most`.
    fn read_from(&mut self, mut cursor: usize, most: usize) -> Vec<Token> {
        let mut tokens: Vec<Token> = Vec::new();
        while tokens.len() < most && tokens.last().is_none_or(|it| it.terminal != TerminalId::END) {
            let token: Token;
            (token, cursor) = self.read(cursor);
            tokens.push(token);
        }
        tokens
    }
}

/// The quick part of an input, small enough to stay in registers.
pub(crate) trait View: Copy {
    /// The token at `cursor`, and the cursor after it, in the common cases.
    fn read(self, cursor: usize) -> Option<(Token, usize)>;

    /// The same, but it may know nothing from this offset of the text on.
    #[inline]
    fn until(self, _offset: usize) -> Self {
        self
    }

    /// In character mode, the text and the terminal of each byte. A cursor is then an offset.
    #[inline]
    fn bytes(&self) -> Option<(&[u8], &ByteTable)> {
        None
    }
}

/// What follows the last token: ANTLR's `EOF`, which rules may match many times, and the end.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ending {
    pub eof: Option<TerminalId>,
    pub offset: usize,
}

impl Ending {
    /// How many `EOF`s there are. A bound keeps a loop over them from running for ever.
    pub const EOFS: usize = 32;

    /// The token that lies `beyond` places after the last real one.
    pub fn token(self, beyond: usize) -> Token {
        Token::new(
            self.eof.filter(|_| beyond < Self::EOFS).unwrap_or(TerminalId::END),
            self.offset,
            self.offset,
        )
    }
}

/// Tokens that have been scanned already.
pub(crate) struct Listed<'a> {
    pub tokens: &'a [Token],
    pub ending: Ending,
}

impl Input for Listed<'_> {
    fn view(&self) -> impl View {
        self.tokens
    }

    fn length(&self) -> usize {
        self.ending.offset
    }

    fn read_slowly(&mut self, cursor: usize) -> (Token, usize) {
        (self.ending.token(cursor - self.tokens.len()), cursor + 1)
    }
}

impl View for &[Token] {
    #[inline(always)]
    fn read(self, cursor: usize) -> Option<(Token, usize)> {
        Some((*self.get(cursor)?, cursor + 1))
    }
}

/// The terminal of each byte, in character mode.
#[derive(Clone, Debug)]
pub(crate) struct ByteTable([TerminalId; 256]);

impl ByteTable {
    #[inline]
    pub fn terminal(&self, byte: u8) -> TerminalId {
        self.0[byte as usize]
    }

    /// If the grammar tells characters beyond ASCII apart, their bytes get a terminal that
    /// nothing matches, and have to be decoded.
    pub fn new(terminals: &Terminals) -> Self {
        let of = |c: char| terminals.of_char(c).unwrap_or(terminals.invalid());
        let wide = of('\u{80}');
        let is_uniform: bool = terminals.ids().all(|it| it == wide || !terminals.has_wide(it));
        let wide = if is_uniform { wide } else { terminals.invalid() };
        Self(std::array::from_fn(|byte| if byte < 0x80 { of(byte as u8 as char) } else { wide }))
    }
}

/// A text in character mode.
#[derive(Clone, Copy)]
pub(crate) struct Chars<'a> {
    pub text: &'a str,
    pub terminals: &'a Terminals,
    pub bytes: &'a ByteTable,
}

impl Chars<'_> {
    pub fn tokens(&self) -> impl Iterator<Item = Token> {
        self.text.char_indices().map(|(offset, _)| self.decode(offset))
    }

    fn decode(&self, cursor: usize) -> Token {
        match self.text.get(cursor..).and_then(|rest| rest.chars().next()) {
            Some(c) => Token::new(
                self.terminals.of_char(c).unwrap_or(self.terminals.invalid()),
                cursor,
                cursor + c.len_utf8(),
            ),
            None => Ending { eof: self.terminals.eof(), offset: self.text.len() }
                .token(cursor - self.text.len()),
        }
    }
}

impl Input for Chars<'_> {
    fn view(&self) -> impl View {
        *self
    }

    fn length(&self) -> usize {
        self.text.len()
    }

    fn read_slowly(&mut self, cursor: usize) -> (Token, usize) {
        let token: Token = self.decode(cursor);
        (token, (token.end as usize).max(cursor + 1))
    }
}

impl View for Chars<'_> {
    #[inline(always)]
    fn read(self, cursor: usize) -> Option<(Token, usize)> {
        let byte: u8 = *self.text.as_bytes().get(cursor)?;
        let terminal = self.bytes.terminal(byte);
        let end: usize = match byte.is_ascii() {
            true => cursor + 1,
            false if terminal == self.terminals.invalid() => return None,
            false => cursor + byte.leading_ones() as usize,
        };
        Some((Token::new(terminal, cursor, end), end))
    }

    #[inline]
    fn until(self, offset: usize) -> Self {
        let text: Option<&str> = (offset..self.text.len()).find_map(|end| self.text.get(..end));
        Self { text: text.unwrap_or(self.text), ..self }
    }

    #[inline]
    fn bytes(&self) -> Option<(&[u8], &ByteTable)> {
        Some((self.text.as_bytes(), self.bytes))
    }
}
