//! `yacc`.
