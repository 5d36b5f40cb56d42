//! yacc and bison.
