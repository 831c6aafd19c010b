#!/usr/bin/env bats
load common

MARKUP='=<img src=x id=injected></td></template></script>&amp; "a" '\''b'\'

# matches N prints N PSMs, best first, with q = row / 1000. Every tenth is a decoy, the second half
# of the peptides repeats the first, and the first two belong to the spectra of `spectra`.
matches() {
    awk -v OFS='\t' -v n="$1" 'BEGIN {
        print "spectrum\trun\tcharge\tpeptide\tlabel\tproteins\tscore\tpep\tq\tpep_q\trt_seconds",
            "precursor_error_ppm\tfragment_error_ppm\tactivation"
        for (i = 1; i <= n; i++) {
            peptide = ""
            for (k = i % (n / 2) + 1000; k; k = int(k / 10))
                peptide = peptide substr("ADEFGHLNPV", k % 10 + 1, 1)
            q = i < 1000 ? i / 1000 : 1
            print "run:" i, "run" i % 2, 2, i == 1 ? "LVNELTEFAK" : i == 2 ? "YLYEIAR" : peptide "K",
                i % 10 ? "target" : "decoy", "P" i, 100 / sqrt(i), q, q, q / 2, 37 * i % 1000,
                i % 7 - 3, i % 5, "HCD"
        }
    }'
}

# groups N prints N protein groups in the same manner; the Ith has I PSMs.
groups() {
    awk -v OFS='\t' -v n="$1" -v markup="$MARKUP" 'BEGIN {
        print "proteins\tlabel\tprobability\tq\tpeptides\tpsms\tcoverage\tdescription"
        gsub(/"/, "%22", markup)
        for (i = 1; i <= n; i++)
            print "P" i, i % 10 ? "target" : "decoy", 1 / i, i < 1000 ? i / 1000 : 1, 1, i, 0.5,
                i == 1 ? "%3D" substr(markup, 2) : "Kinase " i
    }'
}

spectra() {
    theo-predict --quiet --no-isotopes --to mgf LVNELTEFAK/2 YLYEIAR/2 |
        awk -v title="$MARKUP" '/^TITLE/ { $0 = "TITLE=" title } !/^SCANS/'
}

setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    matches 200 >psms.tsv
    awk 'NR <= 6' psms.tsv >peptides.tsv
    groups 100 >proteins.tsv
    spectra >run.mgf
}

inputs() {
    cp "$BATS_FILE_TMPDIR"/* .
}

# counts [FILE] prints the page's accepted PSMs, peptides and protein groups.
counts() {
    sed -nE 's/.*id="([a-z]+)-count">([0-9,]+)<.*/\1 \2/p' "$@" | xargs
}

# data NAME [FILE] prints what the page's scripts get under that name.
data() {
    sed -n "s|^<script type=.application/json. id=.$1-data.>\(.*\)</script>|\1|p" "${@:2}"
}

# quality COLUMNS ARGUMENT... prints those columns of the table of runs, with a comma after each row.
quality() {
    psm-report --runs-table runs.tsv -o page "${@:2}" && pick "$1" runs.tsv | tr '\n' ,
}

@test "the page counts each level, and asks for nothing outside itself" {
    inputs
    psm-report psms.tsv peptides.tsv proteins.tsv run.mgf >page
    [ "$(counts page)" = 'psm 9 peptide 5 protein 9' ]
    [ "$(psm-report --max-q 0.05 psms.tsv proteins.tsv | counts)" = 'psm 45 protein 45' ]
    run ! grep -Eio 'https?:|href="[^#]|url\("|@import|<link|\<nan\>|\<inf\>' page
}

@test "each run's figures are counted from its rows, and a run without a match has zeros" {
    tsv 'spectrum component peptide label proteins score q charge missed_cleavages precursor_error_ppm' \
        'a:1 1 AAAK target P1 9 0 2 0 1' 'a:1 2 CCCK target P1;P2 9 0 3 1 2' \
        'a:2 1 AAAK target P1 9 0 2 0 4' 'a:3 1 DDDK target K1 9 0 5 0 8' \
        'a:4 1 EEEK target P2 1 0.5 1 2 90' 'b:1 1 FFFK decoy P3 1 0 2 0 1' >psms.tsv
    tsv 'proteins label probability q contaminant' 'P1 target 1 0 0' 'P2 target 1 0 0' \
        'K1 target 1 0 1' >proteins.tsv
    tsv 'spectrum run precursor_mz mz intensity resolution ion_current' a:{1..5}' a 500 100,200 1,2 high 10' \
        'b:1 b 500 100,200 3,4 high NA' >spectra.tsv
    tsv 'sample run peptide intensity transferred width_seconds' 'a a AAAK 5 0 10' 'a a CCCK 5 0 12' \
        'a a DDDK 5 0 30' 'a a GGGK 5 1 12' >quantities.tsv
    [ "$(quality run,spectra,identified_share,psms,peptides,protein_groups,ion_current --run =blank ./*.tsv)" = \
        '%3Dblank 0 0 0 0 0 0,a 5 0.6 4 3 2 50,b 1 0 0 0 0 7,' ]
    [ "$(pick charge_2_share,charge_4_up_share,missed_cleavage_share,contaminant_share runs.tsv | sed -n 2p)" = \
        '0.5 0.25 0.25 0.25' ]
    [ "$(pick precursor_error_ppm,peak_width_seconds,transferred_share runs.tsv | xargs)" = '0 0 0 4 12 0.25 0 0 0' ]
    grep -q 'No PSM was accepted in <b>=blank</b>, <b>b</b>' page
    [ "$(quality spectra,identified_share,protein_groups,psms psms.tsv)" = '   4,   0,' ]
}

@test "a run that is far from the others is marked, but not one that differs by chance or by little" {
    awk -v OFS='\t' 'BEGIN {
        print "spectrum\tpeptide\tlabel\tscore\tq\tprecursor_error_ppm\tmissed_cleavages"
        for (run = 1; run <= 10; run++)
            for (i = 1; i <= (run == 2 ? 40 : 100); i++)
                print "r" run ":" i, "AAAK", "target", 1, 0, (run == 3) * 5 + (run == 4) + i % 3, i <= (run == 5 ? 16 : run == 2 ? 4 : 10)
    }' >psms.tsv
    [ "$(quality outliers psms.tsv)" = ',psms,precursor_error_ppm,,,,,,,,' ]
    grep -q '<b>r2</b> stands out. PSMs: 40, usually 100' page
}

@test "labelling is measured only where the search could have missed it" {
    labelled() {
        printf 'spectrum\tpeptide\tlabel\tscore\tq\n'
        for peptide; do printf 'a:%d\t%s\ttarget\t1\t0\n' $((++scan)) "${peptide//#/[+229.1629]}"; done
    }
    local scan=0 shares=labelled_n_termini_share,labelled_lysines_share,heavy_share
    [ "$(quality $shares <(labelled '#-AAK#' '#-CCK#' '#-DDR' 'EEK#' '[+42.0106]-FFK#'))" = '0.75  ,' ]
    grep -q 'labelling is incomplete: it reached 75% of the N-termini' page
    grep -q 'Labelled lysines<td>Not measured' page
    [ "$(quality $shares <(labelled 'AAK[+8.0142]' 'CCR[+10.0083]' 'DDK[+8.0142]' EEK))" = '  0.75,' ]
    # A rejected match shows that the search allowed what no accepted one has.
    [ "$(quality $shares <(labelled '#-AAK#' 'CCK#' | sed '3s/0$/1/'))" = '1  ,' ]
    [ "$(quality $shares <(labelled 'AAK#' 'CCK#'))" = '0  ,' ]
    [ "$(quality $shares <(labelled AAK CCR))" = '  ,' ]
    run ! grep 'Labelled.*<td>' page
}

@test "samples correlate and part as their logarithms say" {
    inputs
    # About each row's mean, the logarithms are s (1 1 -1 -1) + t (1 -1 0 0), where s and t are
    # orthogonal, with sums of squares 32 and 8. So the components have 128 and 16, and the means
    # add 128 to each sample: a and b correlate by (128 + 32 - 8) / (128 + 32 + 8).
    awk -v OFS='\t' 'BEGIN {
        print "proteins\tlinked_sets\ta\tb\tc\td\tblank"
        for (i = 0; i < 8; i++) {
            mean = i < 4 ? 10 : 18; s = i % 4 < 2 ? 2 : -2; t = i % 2 ? 1 : -1
            print "P" i + 1, 1, 2 ^ (mean + s + t), 2 ^ (mean + s - t), 2 ^ (mean - s), 2 ^ (mean - s), ""
        }
    }' >matrix.tsv
    psm-report proteins.tsv matrix.tsv >page
    data samples page >json
    grep -qF '"values":[8,8,8,8,0]' json
    grep -qF '"correlations":[[],[0.905],[0.586,0.586],[0.586,0.586,1],[null,null,null,null]]' json
    grep -qE '"shares":\[0.8889,0.1111\],"first":\[(-?5.657,){4}null\]' json
    grep -q 'No protein has an amount in <b>blank<' page
}

@test "a peptide's amounts are summed over charges and found under any of its labels" {
    tsv 'spectrum peptide label score q' 'a:1 AAK[+8.0142] target 1 0' 'a:2 AAK[+8.0142] target 1 0' >psms.tsv
    tsv 'sample peptide intensity transferred' 'light AAK 1e6 0' 'light AAK 234567 1' 'heavy AAK 50 1' \
        'other CCK 7 0' >quantities.tsv
    [ "$(psm-report psms.tsv quantities.tsv | data peptide-amounts)" = \
        '{"names":["light","heavy","other"],"totals":[1234567,50,7],"slots":[0],"rows":[[123e4,-50,0]]}' ]
}

@test "quantities are read as prot-quant reads them, and decoys do not count" {
    tsv 'spectrum peptide label score q' 'a:1 AAK target 1 0' >psms.tsv
    tsv 'sample peptide intensity transferred label' 'a AAK 10 FALSE target' 'b AAK 20 TRUE target' \
        'b CCK #N/A FALSE target' 'a KAA 500 FALSE decoy' >quantities.tsv
    [ "$(psm-report psms.tsv quantities.tsv | data peptide-amounts)" = \
        '{"names":["a","b"],"totals":[10,20],"slots":[0],"rows":[[10,-20]]}' ]
}

@test "the table of runs is written whole or not at all" {
    inputs
    echo earlier >runs.tsv
    refuses 1 missing.txt psm-report --runs-table runs.tsv --warnings missing.txt psms.tsv
    [ "$(<runs.tsv)" = earlier ]
    refuses 1 nowhere psm-report --runs-table nowhere/runs.tsv -o page psms.tsv
    [ ! -e page ]
}

# marked LAST MODEL_Q adds `accepted`, up to that row, and a `model_q` that is so high up to it.
marked() {
    awk -v OFS='\t' -v last="$1" -v low="$2" '
        NR == 1 { print $0, "model_q", "accepted"; next }
        { print $0, (NR <= last + 1 ? low : 1), (NR <= last + 1 && /target/) }'
}

rule() {
    sed -nE 's/.*-count">([0-9]+)<.b>([^<]*).*/\1\2/p'
}

@test "the column accepted decides unless --max-q is given, and the page names its rule" {
    inputs
    [ "$(marked 10 1 <psms.tsv | psm-report | rule)" = '9 PSMs at 1% FDR' ]
    [ "$(marked 50 1 <psms.tsv | psm-report | rule)" = '45 PSMs at 5% FDR' ]
    [ "$(marked 25 1 <psms.tsv | psm-report | rule)" = '23 PSMs marked as accepted' ]
    awk 'NR == 1 || NR > 21' proteins.tsv | marked 3 0.002 >few.tsv
    [ "$(psm-report few.tsv | rule)" = '3 protein groups at 1% FDR, by a model' ]
    [ "$(psm-report few.tsv | grep -c '"accepted":3,\|too small for counting decoys')" -eq 2 ]
    [ "$(psm-report --max-q 0.01 few.tsv | rule)" = '0 protein groups at 1% FDR' ]
}

@test "warnings are shown as text, with the report's own" {
    inputs
    printf '%s\n' "$MARKUP" '' second >warnings.txt
    psm-report --warnings warnings.txt --mirrors 2 psms.tsv run.mgf | grep '^<li>' >shown
    [[ $(<shown) == '<li>=&lt;img src'*$'\n<li>second\n<li>psm-report: warning: '*'no mirror plot'* ]]
    : >none.txt
    psm-report --warnings none.txt psms.tsv | grep 'No step gave a warning'
    refuses 1 missing.txt psm-report --warnings missing.txt psms.tsv
}

@test "files are told apart in any order, packed, piped or saved by a spreadsheet" {
    inputs
    psm-report psms.tsv peptides.tsv proteins.tsv run.mgf | grep -Ev '^<(footer|h4|li>)' >expected
    { echo 'My results'; tr '\t' , <psms.tsv; } >psms.csv
    psm-report <(ms-clean --raw run.mgf) <(gzip <proteins.tsv) - psms.csv <peptides.tsv |
        grep -Ev '^<(footer|h4|li>)' | cmp - expected
}

@test "tables of different spectra are pooled, and --peptides settles a doubt" {
    inputs
    awk 'NR == 1 || NR > 6' psms.tsv >rest.tsv
    [ "$(psm-report peptides.tsv rest.tsv | counts)" = 'psm 9' ]
    sed '1s/$/	start/; 2,$s/$/	1/' peptides.tsv >placed.tsv
    [ "$(psm-report <(sed 2s/0.001/0.5/2 placed.tsv) peptides.tsv | counts)" = 'psm 5 peptide 4' ]
    [ "$(psm-report --peptides peptides.tsv proteins.tsv | counts)" = 'peptide 5 protein 9' ]
    warns "psms.tsv.*spectrum 'run:1' comes again" psm-report psms.tsv psms.tsv
}

@test "markup in descriptions, titles and file names stays text" {
    inputs
    cp psms.tsv '<img>.tsv'
    psm-report --title "$MARKUP" '<img>.tsv' proteins.tsv run.mgf >page
    psm-report --spectrum run:1 psms.tsv run.mgf >plot.svg
    [ "$(grep -c '=&lt;img src=x id=injected&gt;.*&amp;amp; &quot;a' page)" -eq 2 ]
    grep -q '&lt;img' plot.svg
    run ! grep '<img' page plot.svg
    needs xmllint
    xmllint --noout plot.svg "$ROOT/examples/mirror.svg"
}

@test "a spectrum that is its own prediction is drawn as its mirror image" {
    inputs
    psm-report --model hcd --fragment-tol 5ppm --spectrum run:1 psms.tsv run.mgf >plot.svg
    # Each ion is two sticks, "Mx 0Lx y", first down and then up.
    grep -E '^<path class="peaks (red|blue)".*L' plot.svg | tr -c '0-9.\n' ' ' | awk '
        { for (i = 1; i < NF; i += 8) {
            ions++
            wrong += $i != $(i + 4) || ($(i + 3) + $(i + 7) - 2 * $(i + 1)) ^ 2 > 0.1
        } }
        END { exit wrong || ions < 10 }'
    grep -q '>y[1-9]</text>' plot.svg
}

@test "any candidate of a spectrum can be drawn, before there are q-values" {
    inputs
    tsv 'spectrum peptide label score' 'run:2 LVNELTEFAK decoy 1' 'run:2 YLYEIAR target 2' >scored
    psm-report --spectrum run:2 scored run.mgf | grep '<title>YLYEIAR<'
    psm-report --spectrum run:2 --peptide LVNELTEFAK scored run.mgf | grep 'score 1 · decoy'
    refuses 1 "no PSM has the spectrum 'run:3'" psm-report --spectrum run:3 scored run.mgf
    refuses 1 "'run:3' is in none of the files" psm-report --spectrum run:3 psms.tsv run.mgf
    refuses 2 'needs --spectrum' psm-report --peptide YLYEIAR scored
}

@test "a mirror plot knows of electrons, labile shifts, other peptides and unreadable ones" {
    inputs
    ions() { sed -n "s/.*class=\"ion middle $1\" x=\"[0-9]*\" y=\"\([0-9]*\)\">/\1 /p" | awk '$1 < 287'; }
    tsv 'spectrum component peptide label score mass_shift shift_kind' \
        'run:1 1 LVNELTEFAK-[+203.0794] target 9 203.0794 labile' 'run:1 2 YLYEIAR target 5 0 ' \
        'run:2 1 {Glycan:Hex}YLYEIAR target 5 0 ' >scored
    mkdir mixed
    awk '/^END IONS/ && !n++ { skips = 1 } !skips || /^[0-9]/ { skips = 0; print }' run.mgf >mixed/run.mgf
    psm-report --spectrum run:1 scored mixed/run.mgf >plot.svg
    grep -q 'is labile.*Purple peaks belong to YLYEIAR' plot.svg
    ions red <plot.svg | grep ' y8<'
    ions purple <plot.svg | grep ' y5<'
    psm-report --spectrum run:2 scored run.mgf | grep 'cannot be read'
    theo-predict --quiet --no-isotopes --model etd --to mgf LVNELTEFAK/2 | sed /^SCANS/d >run.mgf
    ms-clean --quiet --raw run.mgf | awk -F '\t' -v OFS='\t' 'NR > 1 { $9 = "ETD" } 1' >etd.tsv
    psm-report --spectrum run:1 psms.tsv etd.tsv | ions red | grep ' z[1-9]<'
}

@test "the best and the weakest accepted peptides get their spectra first" {
    inputs
    psm-report --max-q 0.002 psms.tsv run.mgf | data spectrum-1 | grep '"run:2 '
    warns "no mirror plot for 'run:9'" psm-report --mirrors 2 psms.tsv run.mgf
    sed '2s/LVN/{Glycan:Hex}LVN/' psms.tsv | psm-report - run.mgf | data spectrum-0 | grep 'cannot be read'
    psm-report --max-q 0 psms.tsv run.mgf | data spectrum-0 | grep '"run:1 '
}

@test "losses are those of the given model, over its folds, or are said not to be the user's" {
    inputs
    tsv 'parameter key value' 'format fragmentation 1' 'count folds 2' 'water@1 A 0.2' \
        'water@2 A 0.4' >model.tsv
    psm-report psms.tsv model.tsv | data losses | grep 'was given.*"water":.0.3,'
    psm-report psms.tsv | grep 'not from your data.*built-in model for HCD'
    sed 's/HCD$/CID/' psms.tsv | psm-report | grep 'built-in model for CID'
}

@test "bare, empty, tied and extreme tables give a page without NaN" {
    for rows in '' 'a target 1 0' 'a decoy 5 1|b decoy 5 1' 'a target 1e100 0|b decoy -1e100 1' \
        'a target 1e-300 0|b decoy 2e-300 1' 'a target 1e90 0|b target 1e90 0'; do
        tr ' |' '\t\n' <<<"spectrum label score q|$rows" | psm-report >page
        grep -q '</html>' page
        run ! grep -Ewi 'nan|inf' page
    done
}

@test "a wrong or broken file is named" {
    inputs
    cut -f 1-7 psms.tsv >scored.tsv
    refuses 1 'scored.tsv.*through pep-qvality' psm-report scored.tsv
    refuses 1 'proteins.fasta.*a FASTA file' psm-report "$ROOT/examples/data/proteins.fasta"
    refuses 1 'run.mgf: not a table of PSMs' psm-report run.mgf
    refuses 1 'missing.tsv' psm-report psms.tsv missing.tsv
    sed '3s/0.002/7/2' psms.tsv >odd.tsv
    refuses 1 'odd.tsv.*3.*q is 7' psm-report odd.tsv
    echo '#error: no room' >>proteins.tsv
    refuses 1 'proteins.tsv.*no room' psm-report -o page psms.tsv proteins.tsv
    [ ! -e page ]
}

@test "the page of 100,000 PSMs and 25,000 groups is small" {
    psm-report --max-q 1 <(matches 100000) <(groups 25000) >page
    [ "$(counts page)" = 'psm 90,000 protein 22,500' ]
    [ "$(data proteins page | grep -o '\["P' | wc -l)" -eq 20000 ]
    holds "$(wc -c <page) < 5000000"
}

@test "more files than can be open at once are read, and a matrix that is too wide is left out" {
    inputs
    awk 'BEGIN { for (i = 1; i <= 100; i++) {
        print "spectrum,precursor_mz,mz,intensity,resolution\nr" i ":1,500,100,1,high" >(i ".csv")
        close(i ".csv")
    } }'
    [ "$(ulimit -n 30 && quality spectra proteins.tsv ./*.csv | tr -cd 1 | wc -c)" -eq 100 ]
    { printf 'proteins\tlinked_sets' && seq -f '%g' 20000 | tr '\n' '\t' | sed 's/^/	/; s/	$//'; } >matrix.tsv
    warns 'matrix.tsv: left out.*columns' psm-report proteins.tsv matrix.tsv
}

# named LINE... prints a table as `tsv` does, with markup in the place of each NAME.
named() {
    tsv "$@" | awk -v name="${MARKUP:1}" '
        BEGIN { gsub(/"/, "%22", name); gsub(/;/, "%3B", name) }
        { while ((at = index($0, "NAME"))) $0 = substr($0, 1, at - 1) "%3D" name substr($0, at + 4) } 1'
}

@test "in a browser, a protein leads to its coverage, a peptide, its amounts and its spectrum" {
    needs chromium
    [ -z "${SANITIZED:-}" ] || skip "the page is the same"
    inputs
    awk -F '\t' -v OFS='\t' 'NR == 2 || NR == 3 { $6 = "P2;P3" } 1' psms.tsv >all.tsv
    named 'spectrum run peptide label proteins score q' 'NAME NAME NAME target NAME 50 0' >odd.tsv
    named 'proteins label probability q genes organism' 'NAME target 1 0.005 NAME NAME' >group.tsv
    named 'proteins linked_sets NAME b c' P{1..6}' 1 1000.5 2000 4000' 'P7 1 10 80 30' 'P8 1 90 50 10' >matrix.tsv
    named 'sample run peptide intensity transferred width_seconds' 'NAME run0 YLYEIAR 300 0 9' \
        'b run1 YLYEIAR 100 1 12' >quantities.tsv
    named 'proteins position residue modification' 'P2 13 Y NAME' >sites.tsv
    named 'mass_shift psms names residues' '15.9949 7 NAME NAME' >shifts.tsv
    named 'setting value evidence' 'NAME NAME NAME' >settings.tsv
    printf '>P2\nMKLVNELTEFAKYLYELARG\n' >db.fasta
    { psm-report --title "$MARKUP" --settings settings.tsv --diagnosis settings.tsv --fasta db.fasta \
        --run blank {all,odd,proteins,group,matrix,quantities,sites,shifts}.tsv run.mgf &&
        echo '<script>' && cat "$ROOT/tests/report-probe.js" && echo '</script>'; } >page.html
    local as_root=()
    [ "$(id -u)" -ne 0 ] || as_root=(--no-sandbox)
    timeout 120 chromium --headless --disable-gpu --disable-quic --no-first-run --disable-sync \
        --disable-background-networking --disable-component-update "${as_root[@]}" \
        --user-data-dir="$PWD/profile" --virtual-time-budget=5000 --window-size=500,900 --dump-dom \
        "file://$PWD/page.html" 2>browser.log |
        sed '1,/^<body>/d; /^<\/body>/,$d; s/&lt;/</g; s/&gt;/>/g; s/&amp;/\&/g' >seen
    diff seen - <<END
at first: P1, 12 of 91 groups
more: 48
most PSMs: P99
fewest PSMs: P1
filtered: P77
with decoys: 12 of 101 groups
accepted: 10 of 10 groups
protein: P2
covered: LVNELTEFAKYLYELAR, modified: Y
peptides: LVNELTEFAK from 3 with P3,YLYEIAR from 13 with P3
first spectrum: LVNELTEFAK
chosen: YLYELAR
spectrum: YLYEIAR, run:2
amounts: 300 identified,100 transferred
magnified: true
drawn: spectra-counts peptide-counts charges psms-over-time drift precursor-errors fragment-errors \
peak-widths transfers all-precursor-errors all-fragment-errors lengths loading distributions missing-values \
completeness correlations components mass-shifts identifications scores pep q-values water ammonia isotope
markup as text: h1 #settings #diagnosis #run-table #site-table #shift-table #protein-table #protein-view \
#peptide-table
injected: 0
overlapping or cut: none
too wide: false
saved: YLYEIAR whole
END
}
