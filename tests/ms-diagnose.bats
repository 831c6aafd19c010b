#!/usr/bin/env bats
# shellcheck disable=SC2016
load common
load example

# proteins SEED prints twelve random proteins.
proteins() {
    awk -v x="$1" 'BEGIN {
        for (p = 1; p <= 12; p++) {
            printf ">P%d\n", p
            for (i = 1; i <= 220; i++) printf "%s", substr("AACDEEFGGHKKLLMNPQRSSTVVWY", (x = x * 16807 % 2147483647) % 26 + 1, 1)
            print ""
        }
    }'
}

# run_of 'DIGEST-OPTIONS' [ALTERATION...] writes db.fasta, and run.tsv with 110 of its peptides.
run_of() {
    proteins 1 >db.fasta
    # shellcheck disable=SC2086 # Several options.
    pep-digest --quiet --no-decoys --variable none --missed-cleavages 1 --max-length 20 $1 db.fasta |
        awk 'NR == 1 { print; next } { rows[++n] = $0 } END { for (i = 1; i <= 110; i++) print rows[int((i - 0.5) * n / 110) + 1] }' |
        theo-predict --quiet --model hcd --charges 2 --to mgf | grep -v '^SEQ=' |
        alter-spectra --quiet --jitter-ppm 2 --keep 0.8 --noise 0.5 "${@:2}" >run.tsv
}

diagnose() {
    ms-diagnose --quiet --fasta db.fasta run.tsv >advice.tsv
}

# values SETTING... prints their values, and options_of SETTING its options.
values() {
    for setting; do awk -F '\t' -v name="$setting" '$1 == name { print $2 }' advice.tsv; done | paste -sd ' ' -
}

options_of() {
    awk -F '\t' -v name="$1" '$1 == name { print $3, $4 }' advice.tsv
}

@test "offsets, an enzyme and a missing alkylation are found, at any thread count" {
    run_of '--enzyme glu-c --fixed none' --precursor-ppm 300 --offset-ppm -30
    diagnose
    [ "$(values database enzyme specificity alkylation label enrichment)" = 'fits glu-c full none none none' ]
    holds "($(values precursor_offset | tr -d pm) - 300) ^ 2 < 2 ^ 2 && ($(values fragment_offset | tr -d pm) + 30) ^ 2 < 2 ^ 2"
    holds "$(values precursor_tolerance | tr -d pm) > 305 && $(values fragment_tolerance | tr -d pm) >= 45"
    [ "$(options_of alkylation)" = 'pep-digest --fixed none' ]
    ms-diagnose --threads 1 --fasta db.fasta run.tsv | cmp - advice.tsv
}

@test "a label and another alkylation are found" {
    run_of '--label silac --fixed none --fixed C:45.987721'
    diagnose
    [ "$(values label alkylation enzyme)" = 'silac methylthio trypsin' ]
}

@test "enrichment for phosphopeptides is found" {
    run_of '--variable ST:Phospho:1'
    diagnose
    [ "$(values enrichment)" = phosphorylation ]
    [ "$(options_of enrichment)" = 'pep-digest --variable STY:Phospho' ]
}

@test "another species does not fit, and nothing else is then claimed" {
    run_of ''
    proteins 2 >db.fasta
    warns 'the database does not fit' diagnose
    [ "$(values database enzyme precursor_tolerance)" = 'does not fit unknown unknown' ]
}

@test "no spectra, no database and a broken file are named" {
    proteins 1 >db.fasta
    tsv 'spectrum precursor_mz mz intensity' >run.tsv
    warns 'no spectra' diagnose
    [ "$(values database)" = unknown ]
    refuses 2 'give the protein database' ms-diagnose run.tsv
    printf 'BEGIN IONS\nPEPMASS=500\n100 1\n' >run.tsv
    refuses 1 'run.tsv' diagnose
}

@test "the temporary files are made in TMPDIR, and leave nothing there" {
    proteins 1 >db.fasta
    tsv 'spectrum precursor_mz mz intensity' >run.tsv
    refuses 1 'cannot keep a temporary file in scratch' env TMPDIR=scratch ms-diagnose --fasta db.fasta run.tsv
    mkdir scratch
    TMPDIR=scratch diagnose
    rmdir scratch
}

@test "AUTO=1 takes the settings that the user left out, and records them" {
    run_of '--label tmt16 --enzyme lys-c' --precursor-ppm 100
    make -f "$ROOT/examples/analysis.mk" SPECTRA=run.tsv FASTA=db.fasta AUTO=1 FRAGMENT_TOL=17ppm
    holds "$(pick accepted out/psms.tsv | grep -c 1) > 100"
    grep 'pep-digest .*--label tmt16 --enzyme lys-c.*--precursor-tol 1[0-9]*ppm.*17ppm' out/provenance.txt
    run ! grep -e '--fragment-tol 20ppm .*--peptides' out/provenance.txt
    grep 'enzyme.*lys-c' out/report.html
    make -q -f "$ROOT/examples/analysis.mk" SPECTRA=run.tsv FASTA=db.fasta AUTO=1 FRAGMENT_TOL=17ppm
}

@test "AUTO=1 keeps no digest that its advice makes vast, unless it is asked to" {
    run_of '--enzyme unspecific'
    local make=(make -f "$ROOT/examples/analysis.mk" SPECTRA=run.tsv FASTA=db.fasta AUTO=1)
    "${make[@]}"
    grep 'pep-digest .*--enzyme unspecific.* | psm-score' out/provenance.txt
    [ ! -s out/work/database.digest ]
    "${make[@]}" -q
    cp out/psms.tsv piped.tsv
    "${make[@]}" KEEP_DIGEST=1
    [ -s out/work/database.digest ]
    cmp piped.tsv out/psms.tsv
}
