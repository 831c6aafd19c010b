# From runs and a protein database to tables and a report. See pipetide-analysis(7).
#
#     make -f analysis.mk SPECTRA='runs/*.mzML' FASTA=db.fasta OUT=out
#
# A changed file or setting redoes only what depends on it. Needs GNU make 4.2 and bash 4.

# ---- Settings ----------------------------------------------------------------------------------

SPECTRA ?=
FASTA ?=
OUT ?= out
# Further FASTA files, whose proteins are marked as contaminants.
CONTAMINANTS ?=
# lfq, or a label such as tmt10 or silac. Without it, the matrix holds spectral counts.
QUANTIFY ?=
# A table that names the samples, and joins fractions and plexes: see prot-quant(1).
DESIGN ?=
# 1 takes every setting that is not given from ms-diagnose.
AUTO ?= 0
# 1 searches for several peptides in a spectrum, or for unknown mass shifts.
CHIMERIC ?=
OPEN ?=
# 1 learns the models from the first search, and searches again.
SECOND_PASS ?= 0
# 0 leaves psm-rescore out.
RESCORE ?= 1
# 1 digests once and keeps the peptides in a file; 0 digests anew for each search. By default they
# are kept unless the file would be vast.
KEEP_DIGEST ?=
# What starts the work on one run, as `srun -c 8`, and the threads that a search may use.
RUN ?=
THREADS ?=
# As 10ppm or 0.5Da.
PRECURSOR_TOL ?=
FRAGMENT_TOL ?=
# Files of nl-train and psm-train, in place of the built-in models.
MODELS ?=
# Further options of single programs, as typed in a shell.
CLEAN_OPTIONS ?=
DIGEST_OPTIONS ?=
SCORE_OPTIONS ?=
RESCORE_OPTIONS ?=
QVALITY_OPTIONS ?=
NEST_OPTIONS ?=
PEP_QUANT_OPTIONS ?=
PROT_QUANT_OPTIONS ?=
SITES_OPTIONS ?=
REPORT_OPTIONS ?=

# ---- The shell and the programs ----------------------------------------------------------------

SHELL := bash
.SHELLFLAGS := -o pipefail -c
quote = '$(subst ','\'',$1)'

# Programs that are not on the path are sought beside this file: in a clone, or where installed.
HERE := $(dir $(abspath $(lastword $(MAKEFILE_LIST))))
export PATH := $(PATH):$(HERE)../build/bin:$(HERE)../../bin
PROGRAMS := ms-clean pep-digest psm-score psm-posterior psm-rescore pep-qvality prot-nest \
	psm-report nl-train psm-train pep-quant prot-quant mod-sites ms-diagnose psm-convert
with_programs = $(shell PATH=$(call quote,$(PATH)); $1)

# A file's size and time, and its checksum, by the tools of GNU or of macOS and the BSDs.
STAT := $(if $(shell stat -c %s . 2>/dev/null),stat -Lc %s-%.Y,stat -Lf %z-%Fm)
SHA256 := $(if $(shell type -P sha256sum),sha256sum,shasum -a 256)
PROGRAMS_STATE := $(call with_programs,type -P $(PROGRAMS) | \
	while IFS= read -r program; do $(STAT) "$$program"; done | cksum)

# Each program has threads of its own, so a few runs at once fill a machine. -j overrules this.
JOBS := $(if $(RUN),100,$(shell echo $$((($$(getconf _NPROCESSORS_ONLN) + 7) / 4))))
MAKEFLAGS += -j$(JOBS) --no-builtin-rules

# ---- Settings that are none --------------------------------------------------------------------

# Make takes any NAME=VALUE without a word. Ours are those set by ?= in this file. Other names pass
# if they belong to the environment, to a setting's value, or to a make that runs or includes this.
ifeq ($(words $(MAKEFILE_LIST)),1)
SETTINGS := $(shell sed -n 's/^\([A-Za-z0-9_]*\) *?=.*/\1/p' $(call quote,$(MAKEFILE_LIST)))
ENVIRONMENT := JOBS PATH SHELL HOME TMPDIR LANG LC_% LD_% MAKE% .% SLURM_% SRUN_%
VALUES := $(foreach name,$(SETTINGS),$(value $(name)))
is_foreign = $(or $(findstring $$($1),$(VALUES)),$(findstring $${$1},$(VALUES)),$(and \
	$(filter-out 0,$(MAKELEVEL)),$(shell printenv $(call quote,$1) >/dev/null && echo yes)))
UNKNOWN := $(firstword $(foreach name,$(filter-out $(SETTINGS) $(ENVIRONMENT),$(.VARIABLES)),$(and \
	$(filter command,$(origin $(name))),$(if $(call is_foreign,$(name)),,$(name)))))
endif

# The setting that has most pairs of letters in common with $1, if that is half of them.
nearest = $(shell printf '%s\n' $(SETTINGS) | awk -v typed=$(call quote,$1) '{ \
	word = " " toupper(typed) " "; shared = 0; \
	for (i = 1; i < length(word); i++) shared += index(" " $$0 " ", substr(word, i, 2)) > 0; \
	share = 2 * shared / (length(word) + length($$0)); \
	if (share >= 0.5 && share > most) { most = share; best = $$0 } } END { print best }')

ifneq ($(UNKNOWN),)
HINT := $(call nearest,$(UNKNOWN))
$(error there is no setting $(UNKNOWN); $(if $(HINT),did you mean $(HINT)?,choose from $(SETTINGS)))
endif

# ---- The input files ---------------------------------------------------------------------------

RESULTS := $(patsubst %/,%,$(OUT))
WORK := $(RESULTS)/work
NAMES := $(RESULTS)/names

HASH := \#

# Make cannot hold a name with a space or a colon in it, so it knows each file by a plain key.
# For each file that the variable $1 matches, this prints the words $1=KEY, KEY.path=PATH,
# KEY.name=NAME, KEY.state=SIZE-TIME, KEY.record=RECORD and perhaps KEY.renamed=1. Values are quoted
# for the shell, with ␣ for a space. It starts no process for a file, since there may be thousands.
#
# Files of one stem are named STEM, STEM~2 and so on. The records in NAMES give each the name that
# it had before: a file is known by its path or, if it has moved, by its stem, size and time.
list_files = $(if $($1),$(shell LC_ALL=C; declare -A seen index last; patterns=$(call quote,$($1)); \
	records=$$(printf '%s\0' $(call quote,$(NAMES))/$2* | xargs -0 cat 2>/dev/null); count=0; \
	say() { printf -v word %q "$$2"; printf '%s\n' "$$1=$${word// /␣}"; }; \
	unique() { \
		free=$$2$$3 n=$${last[$$1$$2]:-1}; \
		while [ "$${seen[$$1$$free]}" ]; do free=$$2~$$((++n)); done; \
		seen[$$1$$free]=1 last[$$1$$2]=$$n; \
	}; \
	[[ $$patterns != '~/'* ]] || patterns=$$HOME$${patterns:1}; \
	if [ -e "$$patterns" ]; then IFS=; set -f; fi; \
	if [ "$$(compgen -G "$$patterns")" ]; then IFS=; fi; \
	for path in $$patterns; do \
		[ -f "$$path" ] || { say unusable "$$path"; continue; }; \
		[[ $$path != -* ]] || path=./$$path; \
		unique path: "$$path"; [ $$n = 1 ] || continue; \
		stem=$${path$(HASH)$(HASH)*/}; [ "$$stem" = .gz ] || stem=$${stem%.gz}; \
		paths[++count]=$$path stems[count]=$${stem%.*}; \
	done; \
	((count == 0)) || mapfile -t -O 1 states < <(printf '%s\0' "$${paths[@]}" | xargs -0 $(STAT)); \
	for ((i = 1; i <= count; i++)); do \
		printf -v by_path %q "$${paths[i]}"; printf -v by_state %q/%s "$${stems[i]}" "$${states[i]}"; \
		index[$$by_path]=$$i index[$$by_state]=$$i marks[i]=$$by_path$$'\t'$$by_state; \
	done; \
	for mark in by_path by_state; do \
		while IFS=$$'\t' read -r by_path by_state suffix; do \
			i=$${index[$${!mark:-?}]}; \
			[[ $$i && ! $${names[i]} && ! $${seen[name:$${stems[i]}$$suffix]} ]] || continue; \
			unique name: "$${stems[i]}" "$$suffix"; names[i]=$$free; \
		done <<<"$$records"; \
	done; \
	for ((i = 1; i <= count; i++)); do \
		[ "$${names[i]}" ] || { unique name: "$${stems[i]}"; names[i]=$$free; }; \
		stem=$${stems[i]} name=$${names[i]}; unique key: "$2$${name//[^A-Za-z0-9._-]/_}"; \
		echo "$1=$$free"; say "$$free.path" "$${paths[i]}"; say "$$free.name" "$$name"; \
		say "$$free.state" "$${states[i]}"; \
		say "$$free.record" "$${marks[i]}"$$'\t'"$${name/"$$stem"}"; \
		[ "$$name" = "$$stem" ] || echo "$$free.renamed=1"; \
	done))

KINDS := SPECTRA FASTA CONTAMINANTS MODELS DESIGN
INPUTS := $(call list_files,SPECTRA,run.) $(call list_files,FASTA,fasta.) \
	$(call list_files,CONTAMINANTS,contaminants.) $(call list_files,MODELS,model.) \
	$(call list_files,DESIGN,design.)

# The words become variables, so that $(call input,NAME) need not go through them all.
$(foreach word,$(INPUTS),$(eval input.$(firstword $(subst =, ,$(word))) := $$(word)))
$(foreach kind,$(KINDS) unusable,$(eval input.$(kind) := $$(filter $(kind)=%,$$(INPUTS))))
input = $(patsubst $1=%,%,$(input.$1))
paths = $(foreach key,$(call input,$1),$(call input,$(key).path))

RUNS := $(call input,SPECTRA)
LABEL := $(if $(filter-out lfq LFQ,$(QUANTIFY)),--label $(call quote,$(strip $(QUANTIFY))))
LABEL_FAULT := $(if $(LABEL),$(call with_programs,pep-quant $(LABEL) --version 2>&1 >/dev/null | sed 1q))
PLAIN_PATH := ^[[:alnum:]_./][[:alnum:]_./+@~-]*$$

ifneq ($(call input,unusable),)
$(error not a file, or matches none: $(subst ␣, ,$(call input,unusable)))
else ifeq ($(and $(RUNS),$(call input,FASTA)),)
$(error usage: make -f analysis.mk SPECTRA='runs/*.mzML' FASTA=db.fasta OUT=out)
else ifeq ($(shell [[ $(call quote,$(OUT)) =~ $(PLAIN_PATH) ]] && echo yes),)
$(error OUT='$(OUT)': make needs a path of letters, digits and _ . / + @ - here)
else ifneq ($(filter-out 0 1,$(SECOND_PASS) $(RESCORE) $(AUTO) $(CHIMERIC) $(OPEN) $(KEEP_DIGEST)),)
$(error AUTO, CHIMERIC, KEEP_DIGEST, OPEN, SECOND_PASS and RESCORE are 0 or 1)
else ifeq ($(strip $(CHIMERIC))$(strip $(OPEN)),11)
$(error a search is either CHIMERIC or OPEN)
else ifneq ($(LABEL_FAULT),)
$(error QUANTIFY is lfq or a label; $(LABEL_FAULT))
else ifneq ($(word 2,$(call input,DESIGN)),)
$(error DESIGN is one file)
endif

each_run = $(RUNS:%=$(WORK)/%.$1.tsv)
checksums = $(foreach kind,$1,$(patsubst %,$(WORK)/%.sha256,$(call input,$(kind))))
each_path = $(foreach key,$(call input,$2),--$1 $(call input,$(key).path))

DATABASE := $(call paths,FASTA) $(call paths,CONTAMINANTS)
DATABASE_CHECKSUMS := $(call checksums,FASTA CONTAMINANTS)
FASTA_OPTIONS := $(call each_path,fasta,FASTA) $(call each_path,fasta,CONTAMINANTS)

# ---- Steps -------------------------------------------------------------------------------------

# A step's command is noted once it has succeeded, and its messages are logged. `changed`, among the
# prerequisites, forces the step if either is missing or the note differs: after an interruption,
# or with another setting.
command = $(subst ␣, ,$(strip $(call $1,$2)))
note = $(WORK)/commands/$(notdir $1)
log = $(WORK)/logs/$(notdir $1).log
differ = $(subst x$(strip $1),,x$(strip $2))$(subst x$(strip $2),,x$(strip $1))
changed = $(if $(or $(call differ,$(file <$(call note,$@)),$(call command,$1,)),\
	$(if $(wildcard $(call log,$@)),,missing)),FORCE)

# A line that names hundreds of runs may be too long for `bash -c`, and goes through a script.
script = $(WORK)/scripts/$(@F).$1.sh
any_length = $(if $(word 300,$2),$(shell mkdir -p $(WORK)/scripts)$(file >$(script),$2)bash \
	-o pipefail $(script),$2)

# $(call step,COMMAND[,LAUNCHER]) is a recipe. COMMAND names a variable, whose $1 is the option for
# threads. Neither they nor the launcher can change a result, so the note leaves them out.
option = $(if $2,--$1 $2)
logged = { $1 ; } 2>&1 | tee $(call log,$@) >&2
launch = $(if $2,$2 bash -o pipefail -c $(call quote,$1),$1)
define step
@mkdir -p $(@D) $(WORK)/commands $(WORK)/logs && rm -f $(call note,$@)
$(call launch,$(call any_length,run,$(call logged,$(call command,$1,$(call option,threads,$(THREADS))))),$2)
@$(call any_length,note,printf '%s\n' $(call quote,$(call command,$1,)) >$(call note,$@))
endef

.PHONY: all FORCE
.DELETE_ON_ERROR:
.SECONDEXPANSION:

all: $(RESULTS)/provenance.txt

# A checksum's command holds the file's size and time, so even an older file in its place is seen.
checksum = $(SHA256) $(call input,$*.path) >$@.part && mv $@.part $@ && : $(call input,$*.state)
$(call checksums,$(filter-out SPECTRA,$(KINDS))): $(WORK)/%.sha256: $$(call changed,checksum)
	@$(call step,checksum)

# So does a run's record. Its checksum is taken while it is cleaned, which saves reading it twice.
record = printf '%s\n' $(call input,$*.record) >$@$(if $(call input,$*.renamed), && \
	printf 'analysis.mk: warning: %s has the name of another run and is called %s\n' \
		$(call input,$*.path) $(call input,$*.name) >&2)
RECORDS := $(RUNS:%=$(NAMES)/%.txt)
$(RECORDS): $(NAMES)/%.txt: $$(call changed,record)
	@$(call step,record)

versions = for program in $(PROGRAMS); do $$program --version || exit; done >$@.part && \
	mv $@.part $@ && : $(PROGRAMS_STATE)
$(WORK)/versions: $$(call changed,versions)
	@$(call step,versions)

# ---- Settings that find themselves -------------------------------------------------------------

ifeq ($(AUTO),1)
DIAGNOSIS := $(RESULTS)/diagnosis.tsv
ADVICE := $(WORK)/advice

# Each piece of advice becomes one word: PROGRAM␣OPTION␣VALUE... The file is left untouched if it
# holds the same, so that a further run does not redo the other searches.
diagnose = ms-diagnose $1 $(FASTA_OPTIONS) -o $@ $(call paths,SPECTRA)
$(DIAGNOSIS): $(RECORDS) $(DATABASE_CHECKSUMS) $(WORK)/versions \
		$$(call changed,diagnose) $(if $(wildcard $(ADVICE)),,FORCE)
	$(call step,diagnose,$(RUN))
	@awk -F '\t' 'NR > 1 && $$4 != "" { $$0 = $$3 " " $$4; gsub(/[ =]/, "␣"); print }' $@ >$(ADVICE).part
	@cmp -s $(ADVICE).part $(ADVICE) && rm $(ADVICE).part || mv $(ADVICE).part $(ADVICE)
$(ADVICE): $(DIAGNOSIS) ;
endif

# The options that the user gave, in any way. An enzyme of theirs sets aside what was found for ours.
option_names = $(foreach word,$(filter --%,$1),$(firstword $(subst =, ,$(word))))
GIVEN := $(call option_names,$(DIGEST_OPTIONS) $(SCORE_OPTIONS) $(LABEL)) \
	$(if $(PRECURSOR_TOL),--precursor-tol) $(if $(FRAGMENT_TOL),--fragment-tol) \
	$(if $(CHIMERIC)$(OPEN)$(filter --open --shifts%,$(SCORE_OPTIONS)),--chimeric)
GIVEN += $(if $(filter --enzyme,$(GIVEN)),--specificity --missed-cleavages --min-length)

# $(call advised,PROGRAM[,OPTION]) is the advice for the options that were not given.
advised = $(foreach advice,$(filter $1␣$2%,$(if $(ADVICE),$(file <$(ADVICE)))),$(if \
	$(filter $(word 2,$(subst ␣, ,$(advice))),$(GIVEN)),,$(advice:$1␣%=%)))

# ---- Each run: clean and search ----------------------------------------------------------------

FRAGMENTS = $(call advised,psm-score,--fragment-tol) $(call option,fragment-tol,$(FRAGMENT_TOL))
KIND := $(if $(filter 1,$(CHIMERIC)),--chimeric) $(if $(filter 1,$(OPEN)),--open)
FIRST_MODELS := $(call each_path,model,MODELS)
LEARNED := $(WORK)/fragmentation.tsv $(WORK)/scoring.tsv

read_run = ms-clean $1 $(CLEAN_OPTIONS) --run $(call input,$*.name) $2 -o $@ $(call input,$*.path)
clean = $(call read_run,$1,--checksums $(WORK)/$*.sha256)
$(call each_run,spectra): $(WORK)/%.spectra.tsv: $(NAMES)/%.txt $(WORK)/versions \
		$$(call changed,clean) $$(if $$(wildcard $(WORK)/$$*.sha256),,FORCE)
	$(call step,clean,$(RUN))

DIGEST_LABEL := $(if $(filter --label --label=%,$(DIGEST_OPTIONS)),,$(LABEL))
digest = pep-digest $1 $(call advised,pep-digest) $(DIGEST_LABEL) $(DIGEST_OPTIONS) $(DATABASE)
score = psm-score $1 $(call advised,psm-score) $(KIND) $(call option,precursor-tol,$(PRECURSOR_TOL)) \
	$(call option,fragment-tol,$(FRAGMENT_TOL)) $2 $(SCORE_OPTIONS)

# A compact digest takes about 20 bytes for each byte of FASTA, and many more without an enzyme.
FASTA_BYTES := $(foreach key,$(call input,FASTA),$(firstword $(subst -, ,$(call input,$(key).state))) +) 0
is_vast = $(or $(findstring semi,$1),$(findstring unspecific,$1))
IS_VAST := $(or $(call is_vast,$(DIGEST_OPTIONS)),$(filter 1,$(shell echo $$(($(FASTA_BYTES) > 200000000)))))
DIGEST := $(if $(filter 1,$(or $(strip $(KEEP_DIGEST)),$(if $(IS_VAST),0,1))),$(WORK)/database.digest)

# Advice comes only when the rules are fixed. If it makes the digest vast, the file stays empty.
kept_digest = $(if $(strip $(KEEP_DIGEST)),$(DIGEST),$(if $(call is_vast,$(call advised,pep-digest)),,$(DIGEST)))
compact_digest = $(if $(kept_digest),$(call digest,$1 --to compact -o $@),: >$@)
$(WORK)/database.digest: $(DATABASE_CHECKSUMS) $(WORK)/versions $(ADVICE) \
		$$(call changed,compact_digest)
	$(call step,compact_digest,$(RUN))

search = $(if $(kept_digest),,$(digest) |) $(score) --peptides $(or $(kept_digest),-) \
	$(WORK)/$*.spectra.tsv | psm-posterior -o $@

first_search = $(call search,$1,$(FIRST_MODELS))
$(call each_run,first): $(WORK)/%.first.tsv: $(WORK)/%.spectra.tsv $(DIGEST) $(DATABASE_CHECKSUMS) \
		$(call checksums,MODELS) $(ADVICE) $$(call changed,first_search)
	$(call step,first_search,$(RUN))

# ---- The second pass: learn from all runs, and search each again -------------------------------

pool = $(if $(filter 1,$(RESCORE)),psm-rescore $1 $(RESCORE_OPTIONS),cat) $(call each_run,$2) | \
	pep-qvality $1 $(QVALITY_OPTIONS) -o $@

first_psms = $(call pool,$1,first)
$(WORK)/first-psms.tsv: $(call each_run,first) $$(call changed,first_psms)
	$(call step,first_psms)

convert = $(call read_run,$1 --raw)
$(call each_run,raw): $(WORK)/%.raw.tsv: $(NAMES)/%.txt $(WORK)/versions $$(call changed,convert)
	$(call step,convert,$(RUN))

# Cross-fitted, so that no peptide is scored by a model that learned from it.
TRAINING = $(FRAGMENTS) --folds 3 --psms $(WORK)/first-psms.tsv -o $@

fragmentation = nl-train $1 $(TRAINING) $(call each_run,raw)
$(WORK)/fragmentation.tsv: $(WORK)/first-psms.tsv $(call each_run,raw) \
		$$(call changed,fragmentation)
	$(call step,fragmentation)

scoring = psm-train $1 --model $(WORK)/fragmentation.tsv $(TRAINING) $(call each_run,spectra)
$(WORK)/scoring.tsv: $(WORK)/fragmentation.tsv $$(call changed,scoring)
	$(call step,scoring)

second_search = $(call search,$1,$(LEARNED:%=--model %))
$(call each_run,second): $(WORK)/%.second.tsv: $(LEARNED) $$(call changed,second_search)
	$(call step,second_search,$(RUN))

# ---- All runs together -------------------------------------------------------------------------

ifeq ($(SECOND_PASS),1)
LAST_PASS := second
LAST_MODELS := $(WORK)/fragmentation.tsv
EARLIER := $(call each_run,first) $(WORK)/first-psms.tsv $(call each_run,raw) $(LEARNED)
else
LAST_PASS := first
LAST_MODELS := $(call paths,MODELS)
EARLIER :=
endif
TABLES := $(addprefix $(RESULTS)/,psms.tsv peptides.tsv proteins.tsv)

psms = $(call pool,$1,$(LAST_PASS))
$(RESULTS)/psms.tsv: $(call each_run,$(LAST_PASS)) $$(call changed,psms)
	$(call step,psms)

peptides = pep-qvality $1 $(QVALITY_OPTIONS) $(FASTA_OPTIONS) --level peptide -o $@ $(RESULTS)/psms.tsv
$(RESULTS)/peptides.tsv: $(RESULTS)/psms.tsv $$(call changed,peptides)
	$(call step,peptides)

proteins = prot-nest $1 $(NEST_OPTIONS) $(call each_path,fasta,FASTA) \
	$(call each_path,contaminants,CONTAMINANTS) -o $@ $(RESULTS)/psms.tsv
$(RESULTS)/proteins.tsv: $(RESULTS)/psms.tsv $$(call changed,proteins)
	$(call step,proteins)

# ---- Quantities --------------------------------------------------------------------------------

extract = pep-quant $1 $(LABEL) $(PEP_QUANT_OPTIONS) --psms $(RESULTS)/psms.tsv \
	--run $(call input,$*.name) -o $@ $(call input,$*.path)
$(call each_run,quantities): $(WORK)/%.quantities.tsv: $(RESULTS)/psms.tsv $$(call changed,extract)
	$(call step,extract,$(RUN))

quantities = awk 'NR == 1 || FNR > 1' $(call each_run,quantities) >$@.part && mv $@.part $@
$(RESULTS)/quantities.tsv: $(call each_run,quantities) $$(call changed,quantities)
	$(call step,quantities)

ifneq ($(strip $(QUANTIFY)),)
AMOUNTS := $(RESULTS)/quantities.tsv
QUANTITIES := $(call each_run,quantities) $(AMOUNTS)
OUTDATED :=
else
AMOUNTS := $(RESULTS)/psms.tsv
QUANTITIES :=
# Counts must not lie beside the quantities that an earlier analysis made.
OUTDATED := $(wildcard $(call note,quantities.tsv))
endif

# Each run is named, by the design or by itself, so that a blank one gets a column too.
SAMPLES := $(or $(call each_path,design,DESIGN),\
	$(foreach key,$(RUNS),--sample $(call input,$(key).name)))

matrix = prot-quant $1 $(if $(QUANTITIES),,--counts) $(PROT_QUANT_OPTIONS) \
	--proteins $(RESULTS)/proteins.tsv $(SAMPLES) -o $@ $(AMOUNTS)
$(RESULTS)/matrix.tsv: $(AMOUNTS) $(RESULTS)/proteins.tsv $(call checksums,DESIGN) \
		$$(call changed,matrix)
	@$(if $(OUTDATED),rm -f $(RESULTS)/quantities.tsv $(OUTDATED))
	$(call step,matrix)

# ---- Modifications -----------------------------------------------------------------------------

sites = mod-sites $(SITES_OPTIONS) $(FASTA_OPTIONS) \
	$(if $(QUANTITIES),--quantities $(AMOUNTS) $(call each_path,design,DESIGN)) -o $@ $(RESULTS)/psms.tsv
$(RESULTS)/sites.tsv: $(RESULTS)/psms.tsv $(AMOUNTS) $(call checksums,DESIGN) $$(call changed,sites)
	$(call step,sites)

SHIFTS := $(if $(filter 1,$(OPEN)),$(RESULTS)/shifts.tsv)
shifts = mod-sites --shifts -o $@ $(RESULTS)/psms.tsv
$(RESULTS)/shifts.tsv: $(RESULTS)/psms.tsv $$(call changed,shifts)
	$(call step,shifts)

# ---- The report and the provenance -------------------------------------------------------------

MADE := $(DIAGNOSIS) $(DIGEST) $(call each_run,spectra) $(EARLIER) $(call each_run,$(LAST_PASS)) \
	$(TABLES) $(QUANTITIES) $(RESULTS)/matrix.tsv $(RESULTS)/sites.tsv $(SHIFTS)

settings = { $(call digest,--describe) && $(call score,--describe,) | sed 1d && \
	printf 'quantities\t%s\n' $(call quote,$(or $(strip $(QUANTIFY)),spectral counts)); } >$@.part && \
	mv $@.part $@
$(WORK)/settings.tsv: $(WORK)/versions $(ADVICE) $$(call changed,settings)
	@$(call step,settings)

# The warnings in the logs of the files $1: each once, after the first few steps that gave it.
warnings_of = (cd $(WORK)/logs && printf '%s.log\n' $(notdir $1) | LC_ALL=C awk '{ \
	file = step = $$0; sub(/[.][a-z]+[.]log$$/, "", step); sub(/^run[.]/, "", step); \
	while ((getline line <file) > 0) if (line ~ /^[a-z.-]+: warning: /) { \
		if (++times[line] == 1) { order[++count] = line; steps[line] = step } \
		else if (times[line] <= 5) steps[line] = steps[line] ", " step \
	} close(file) \
} END { for (i = 1; i <= count; i++) { line = order[i]; \
	print "[" steps[line] (times[line] > 5 ? " and " times[line] - 5 " more" : "") "] " line } }')

$(WORK)/warnings.txt: $(RECORDS) $(MADE)
	@$(call any_length,run,$(call warnings_of,$^) >$@.part && mv $@.part $@)

# With the touch, the provenance's commands also run in an empty folder.
REPORTED := $(TABLES) $(RESULTS)/matrix.tsv $(lastword $(QUANTITIES)) $(RESULTS)/sites.tsv $(SHIFTS)
report = touch $(WORK)/warnings.txt && psm-report $1 $(FRAGMENTS) $(REPORT_OPTIONS) \
	$(call option,diagnosis,$(DIAGNOSIS)) --settings $(WORK)/settings.tsv \
	--warnings $(WORK)/warnings.txt $(FASTA_OPTIONS) \
	$(foreach key,$(RUNS),--run $(call input,$(key).name)) --runs-table $(RESULTS)/runs.tsv \
	-o $@ $(REPORTED) $(LAST_MODELS) $(call each_run,spectra)
$(RESULTS)/report.html: $(REPORTED) $(WORK)/warnings.txt $(WORK)/settings.tsv \
		$$(call changed,report) $(if $(wildcard $(RESULTS)/runs.tsv),,FORCE)
	$(call step,report)

SHEETS := $(patsubst %,$(RESULTS)/sheets/%.csv,peptides proteins matrix sites runs)
sheet = mkdir -p $(@D) && psm-convert --quiet --to csv -o $@ $(RESULTS)/$*.tsv
$(SHEETS): $(RESULTS)/sheets/%.csv: $(RESULTS)/$$(subst runs.tsv,report.html,$$*.tsv) \
		$$(call changed,sheet)
	@$(call step,sheet)

provenance = { echo Versions && cat $(WORK)/versions && \
	printf '\nInputs (SHA-256)\n' && cat $(call checksums,$(KINDS)) && \
	$(if $(DIAGNOSIS),printf '\nDiagnosis\n' && cat $(DIAGNOSIS) &&) \
	printf '\nWarnings\n' && cat $(WORK)/warnings.txt && $(call warnings_of,report.html) && \
	printf '\nCommands\n' && (cd $(WORK)/commands && echo $(notdir $^) | xargs cat); } >$@.part && \
	mv $@.part $@
# What only earlier settings made must not lie beside these results.
$(RESULTS)/provenance.txt: $(MADE) $(WORK)/settings.tsv $(RESULTS)/report.html $(SHEETS)
	@rm -f $(filter-out $(MADE),$(RESULTS)/shifts.tsv $(RESULTS)/diagnosis.tsv)
	@$(call any_length,run,$(provenance))
