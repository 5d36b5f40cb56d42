/* Moves the code that a parse of a valid input seldom runs away from the rest. The kernel maps code
   in stretches of 64 KB, so one small function that is run brings in all its neighbours. A pattern
   that matches nothing, or too much, costs only some of that gain. */
SECTIONS {
  .text.seldom : {
    /* Other commands. */
    *(.text.*commands*calc* .text.*commands*check* .text.*commands*lsp* .text.*commands*test*)
    *(.text.*tailfold_core*codegen* .text.*tailfold_core*rewrite* .text.*tailfold_core*workbench*)
    *(.text.*3syn* .text.*syn..* .text.*prettyplease* .text.*proc_macro2* .text.*railroad*)
    *(.text.*rustyline* .text.*similar* .text.*serde_json* .text.*clap_complete* .text.*clap_mangen*)
    /* Rarer grammars and inputs. */
    *(.text.*notation*page*html* .text.*notation*page*tex* .text.*notation*page*markdown*)
    *(.text.*notation*page*select* .text.*notation*yacc* .text.*pulldown_cmark* .text.*unicase*)
    *(.text.*encoding_rs* .text.*tailfold_core*general*)
    *(.text.*engine*shift_reduce* .text.*tailfold_core*select* .text.*tailfold_core*stream*)
    *(.text.*regex_syntax*ast* .text.*regex_syntax*translate* .text.*regex_syntax*parser*)
    /* What some runs use much and others not at all. */
    *(.text.*tailfold_core*notation5lexer* .text.*notation..lexer* .text.*notation*judge*)
    *(.text.*notation*search* .text.*notation6parser*)
    *(.text.*tree*print* .text.*parser*trivia* .text.*parser*completions*)
    *(.text.*sync*mpmc* .text.*process*Command* .text.*fmt*float*)
    *(.text.*engine*subsumption* .text.*10proc_macro*)
    /* Help, reports and panics. */
    *(.text.*clap_builder*output* .text.*clap_builder5error* .text.*clap_builder..error* .text.*tailfold_core*recovery*)
    *(.text.*miette* .text.*textwrap* .text.*unicode_segmentation* .text.*Debug*)
    *(.text.*addr2line* .text.*backtrace_rs* .text.*gimli* .text.*miniz_oxide* .text.*rustc_demangle*)
  }
} INSERT AFTER .text;
