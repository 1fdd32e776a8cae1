/**
 * Flags under which the old and the new code still mean the same, as long as both are built with them: they choose
 * diagnostics, optimisation, the target, the linking, or what the run-time library does. Each is without its dash.
 */
const shared = [
  'c|S|E|P|C|CC|H|v|V|w|s|r|p|pg|pipe|pthread|time|help|version|dryrun|#+|-[\\w-]+(=.*)?',
  'O.*|g(\\d|gdb.*|dwarf.*|line-.*|split-dwarf|z.*|opt)?|W.*|M(M?D?|[GP]|[FQT]=.*)|o=.*|[LlJB]=?.+|[Tuz]=.+|u|X(linker|assembler)=.*',
  '(no-?)?(pie|shared|static|dynamic(lib)?|rdynamic|nostd\\w+|nodefaultlibs|bundle)([-\\w]*)',
  '(module(-dir|-suffix)?|arch|target|isysroot|framework|rpath|install_name|undefined|\\w+_version|dump\\w*|print)([=:-].*)?',
  'pedantic(-errors)?|std=(legacy|gnu|f20(08|08ts|18|23|2y))|std(08|18|23)?|save-temps.*|coverage|traditional(-cpp)?|undef|x=?(none|f95)',
  'm(arch|tune|cpu|cmodel|fpmath|abi|fpu|float-abi|acos[\\w-]*|prefer-[\\w-]*|veclibabi|llvm|mlir)=.*',
  'm(no-)?(32|64|sse.*|ssse3|avx.*|fma.*|mmx|aes|popcnt|bmi2?|f16c|vsx|altivec|ieee.*|recip.*|fpe\\d?|omit-.*|vzeroupper)',
];

/** gfortran's and flang's, without `f` or `fno-`. */
const gnu = [
  // The language: these only accept more, or less.
  'allow-.*|all-intrinsics|cray-pointer|dollar-ok|implicit-none(-ext)?|range-check|max-(identifier-length|array-constructor|errors)=.*',
  'dec|dec-(blank-format-item|char-conversions|format-defaults|include|intrinsic-ints|math|static|structure)',
  'free-line-length[-=](none|0|13[2-9]|1[4-9]\\d|[2-9]\\d\\d|\\d{4,})|coarray=.*|unsigned|logical-abbreviations|xor-operator|intrinsic-modules-path.*|pre-include=.*',
  // Input, output and checks at run time.
  'convert=.*|record-marker=.*|max-subrecord-length=.*|sign-zero|fpe-(trap|summary)=.*|backtrace|dump-.*',
  'check.*|bounds-check|sanitize.*|stack-(protector.*|check.*|clash-protection|usage)|cf-protection.*|trapv|wrapv|realloc-lhs',
  // Optimisation.
  'fast(-math)?|unsafe-math-optimizations|(associative|reciprocal|trapping|rounding)-math|finite-math-only|math-errno',
  'fp-contract=.*|float-store|excess-precision=.*|signed-zeros|signaling-nans|honor-\\w+|approx-func|cx-.*|protect-parens',
  'aggressive-.*|frontend-.*|external-blas|blas-matmul-limit=.*|inline.*|(stack-)?repack-arrays.*|stack-arrays|tail-call-.*',
  '(tree|loop|graphite|ipa|sched|schedule|gcse|unroll|peel|unswitch|split|prefetch|vect|simd|version-loops|move|thread|reorder).*',
  'align-(functions|jumps|labels|loops).*|strict-(aliasing|overflow)|omit-frame-pointer|expensive-optimizations|optimize-.*',
  'lto.*|fat-lto-objects|whole-(file|program)|use-(ld=.*|linker-plugin)|profile-.*|test-coverage|branch-probabilities|builtin.*',
  'caller-saves|force-addr|strength-reduce|rerun-.*|predictive-commoning|modulo-sched.*|rename-registers|web|tracer|ivopts',
  'alias-analysis|slp-vectorize|save-optimization-record.*|pass-plugin=.*|openmp-(simd|version=.*|targets=.*)|openacc-dim=.*|offload.*',
  // Objects and messages.
  'PIC|pic|PIE|pie|plt|common|visibility.*|(function|data)-sections|(asynchronous-)?unwind-tables|(non-call-)?exceptions|semantic-interposition',
  '(debug|file|macro)-.*|diagnostics-.*|color-diagnostics|message-length=.*|opt-info.*|show-.*|syntax-only|c-prototypes.*|verbose-asm',
  'preprocessed|working-directory|random-seed=.*|record-gcc-switches|ident|time-report|input-charset=.*|hermetic-module-files|rtlib-add-rpath',
  'short-enums|pack-derived|large-sizes|init-derived',
];

/** Intel's, where `Q` on Windows stands for `q` or for nothing. */
const intel = [
  '(no-?)?(warn|check|stand|debug|traceback|logo|gen-?interfaces|gen-?dep|list|map|show|watch|sox|syntax-only|error-?limit)([=:].*)?',
  'implicitnone|e(90|95|03|08|18)|diag-.*|C[ABSUV]|Z[i7d]|Od|Ob\\d|M[DT]d?|F[aeodm].*|F\\d+|Gs\\d*|GS-?|(exe|object|pdbfile|libs|libdir|threads|dbglibs|dll|link|winapp)([=:].*)?',
  '(no)?(heap-arrays|reentrancy|convert|fltconsistency|pad|bintext|ccdefault|coarray.*)([=:].*)?|mp1|pc(32|64|80)',
  'fp[:-].*|fpe(-all)?[=:]?\\d|fimf-.*|imf-.*|(no-)?(ftz|fma|prec-(div|sqrt)|complex-limited-range|scalar-rep|fast-transcendentals|rcd)-?',
  'a?x(Host|HOST|[A-Z][\\w,.-]*)|(arch|tune):.*|(no-)?(ip|ipo|vec|simd|unroll|inline|parallel|par|prof|opt|override-limits|ansi-alias|mkl|ipp|tbb)([-=:\\d].*)?',
  'openmp-(simd|stubs|link.*|lib.*|report.*|threadprivate.*)|(no-)?(for-main|alias|fnalias|align-stack.*|multibyte-chars)|nofor[-_]main|cxxlib.*|fno-(fn)?alias|ftrapuv',
  'align[=:](no)?(array\\d+byte|rec\\d+byte|records|sequence)',
  'assume[=:](no)?(byterecl|buffered_(io|stdout)|contiguous_\\w+|failed_images|fpe_summary|ieee_\\w+|minus0|nan_compares|protect_\\w+)',
  'assume[=:](no)?(old_(boz|complex_align|e0g0_format|inquire_recl|ldout_\\w+|logical_ldio|maxminloc|unit_star|xor)|realloc_lhs|source_include|std_\\w+|writeable-strings|recursion)',
  'names[=:]lowercase|lowercase|nofpconstant|nointconstant|novms|nof66|f77rtl|altparam|assume[=:]nodummy_aliases',
];

/** NVIDIA's, without `M` or `Mno`. */
const nvidia = [
  'info.*|neginfo.*|inform.*|list|anno|keepasm|standard|dclchk|bounds|chk\\w+|dwarf\\d?|frame|prof.*|pfi|pfo|main|rpath|stdinc|stdlib|startup',
  'vect.*|unroll.*|inline.*|autoinline.*|extract.*|ipa.*|concur.*|lre.*|pre|prefetch.*|smart.*|dse|depchk|idiom|cache_align|large_arrays|nontemporal|movnt|scalarsse|zerotrip',
  'flushz|daz|fma|fprelaxed.*|fpapprox.*|stack_arrays|allocatable=.*|byteswapio|iomutex|defaultunit|dollar.*|contiguous|cuda.*|cray.*|ref_externals',
];
const nvidiaPlain =
  'K(no)?ieee|Ktrap=.*|tp=?.*|fast(sse)?|byteswapio|cuda.*|gpu=.*|stdpar.*|nomp|noacc|noswitcherror|silent';

const harmless = new RegExp(
  `^-(?:${shared.join('|')}|f(?:no-)?(?:${gnu.join('|')})|[Qq]?(?:${intel.join('|')})|M(?:no)?(?:${nvidia.join('|')})|${nvidiaPlain})$`,
  's',
);

/** Takes an option that is joined to its value with `=`. */
export const isHarmless = (option: string): boolean => harmless.test(option);
