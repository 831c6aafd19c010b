#!/usr/bin/env bats
# shellcheck disable=SC2016
load common

# rows COUNT LABEL 'SCORE' prints rows whose score is an awk expression of i.
rows() {
    awk -v n="$1" -v label="$2" "BEGIN { for (i = 1; i <= n; i++) print label \"\\t\" ($3) }"
}

# lists writes simulated lists of scores: `targets` and `nulls`.
lists() {
    simulate-scores --mode=targets --count 5000 >targets
    simulate-scores --mode=nulls --count 5000 >nulls
}

listed_at_1_percent() {
    awk 'NR > 1 && $3 <= 0.01 { n++ } END { print n + 0 }'
}

@test "q-values, band matrices and the spline equal their plain definitions" {
    unit statistics
}

@test "each spectrum's winner is kept, best first, with its other columns" {
    tsv 'spectrum label score note' 'a target 1 x' 'b target 5 y' 'a decoy 3.50 z' 'b decoy 4 w' \
        'c target 7 v' | pep-qvality >psms.tsv
    [ "$(head -n 1 psms.tsv)" = "$(tsv 'spectrum label score note pep q pep_q model_q accepted')" ]
    [ "$(pick spectrum,label,score,note,q psms.tsv)" = $'c target 7 v 0.5\nb target 5 y 0.5\na decoy 3.50 z 1' ]
}

@test "a second pass replaces its columns and changes nothing" {
    simulate-scores --count 500 | pep-qvality >once.tsv
    pep-qvality once.tsv | cmp - once.tsv
}

@test "a tie between target and decoy goes by a fair coin, whatever the order of rows" {
    for first in target decoy; do
        awk -v first=$first 'BEGIN {
            print "spectrum\tlabel\tscore"
            for (i = 0; i < 2000; i++)
                print i "\t" first "\t" i "\n" i "\t" (first == "decoy" ? "target" : "decoy") "\t" i
        }' | pep-qvality >$first.tsv
    done
    cmp target.tsv decoy.tsv
    decoys=$(grep -c decoy target.tsv)
    holds "$decoys > 930 && $decoys < 1070"
}

@test "one spectrum name in two runs is two spectra" {
    [ "$(tsv 'run spectrum label score' 'a 1 target 2' 'b 1 target 1' | pep-qvality | wc -l)" -eq 3 ]
}

@test "separate searches keep each spectrum's best target and best decoy" {
    tsv 'spectrum label score' 'a target 1' 'a decoy 3' 'a target 2' >psms.tsv
    [ "$(pep-qvality --mode separate psms.tsv | pick label,score)" = $'decoy 3\ntarget 2' ]
}

@test "the peptide level keeps each peptide's best row, and the better of a pair" {
    tsv 'spectrum peptide pair label score' '1 AAK AAK target 2' '2 AAK AAK target 6' \
        '3 CDK CDK target 3' '4 DCK CDK decoy 4' '1 EEK EEK target 1' >psms.tsv
    [ "$(pep-qvality --level peptide psms.tsv | pick spectrum,peptide)" = $'2 AAK\n4 DCK' ]
    [ "$(cut -f 1,2,4,5 psms.tsv | pep-qvality --level peptide | pick peptide | xargs)" = 'AAK DCK CDK' ]
}

@test "any column can be the score, in either direction" {
    simulate-scores --count 3000 >higher.tsv
    awk -F '\t' -v OFS='\t' '{ $1 = NR == 1 ? "evalue" : sprintf("%.9g", exp(-$1)) } 1' higher.tsv >lower.tsv
    expected=$(pep-qvality higher.tsv | accepted 0.01)
    holds "$expected > 500"
    [ "$(pep-qvality --score evalue --reverse lower.tsv | accepted 0.01)" -eq "$expected" ]
}

@test "scores that run the other way are noticed, and the flag is named" {
    simulate-scores --count 1000 >psms.tsv
    warns 'decoys win.*leave out --reverse' pep-qvality -r psms.tsv
    awk -F '\t' -v OFS='\t' 'NR > 1 { $1 = -$1 } 1' psms.tsv >negated.tsv
    warns 'decoys win.*give --reverse' pep-qvality negated.tsv
    [ -z "$(pep-qvality --quiet psms.tsv 2>&1 >/dev/null)" ]
}

@test "groups get what each would get alone" {
    simulate-scores --count 1000 | sed '1s/$/\tcharge/; 2,$s/$/\t2/' >2.tsv
    simulate-scores --count 700 --shape skewed | sed '1s/$/\tcharge/; 2,$s/$/\t3/' >3.tsv
    pep-qvality --by charge 2.tsv 3.tsv | sort >together
    { pep-qvality 2.tsv && pep-qvality 3.tsv | tail -n +2; } | sort | cmp - together
    refuses 1 "no column 'run' to group by" pep-qvality --by run 2.tsv
}

@test "grouping by modification goes by the kinds that a peptide bears" {
    tsv 'peptide label score' 'AK target 9' 'M[+16]S[+80]K target 8' 'S[+80]M[+16]M[+16]K target 7' \
        'M[+16]K target 6' 'CK target 5' 'DK target 4' 'EK target 3' >psms.tsv
    [ "$(pep-qvality --by modification psms.tsv | pick q | xargs)" = '0.25 0.5 0.5 1 0.25 0.25 0.25' ]
}

@test "grouping by modification ignores the fixed ones" {
    tsv 'peptide label score' '[+229.16]-AK[+229.16] target 9' '[+229.16]-C[+57.02]R target 8' \
        '[+229.16]-DR target 7' '[+229.16]-M[+15.99]K[+229.16] target 6' \
        '[+229.16]-C[+57.02]M[+15.99]R target 5' '[+229.16]-AK[+343.21]K[+229.16] target 4' \
        '[+229.16]-EK[+229.16] target 3' >psms.tsv
    [ "$(pep-qvality --by modification psms.tsv | pick q | xargs)" = '0.25 0.25 0.25 0.5 0.5 1 0.25' ]
}

@test "no PEP is smaller than half a decoy among the targets above the best decoy" {
    { tsv 'label score' && rows 200 target '3 + i / 10' && rows 250 target '2.5 - i / 30' &&
        rows 250 decoy '2.9 - i / 30'; } | pep-qvality | pick pep >peps
    [ "$(head -n 1 peps)" = 0.0025 ]
    holds "$(sed -n 200p peps) > 0.01"
}

@test "the wrong matches among small PEPs are within a factor of three of their promise" {
    for seed in $(seq 60); do
        simulate-scores --count 8000 --seed "$seed" | pep-qvality --quiet | pick label,correct,pep
    done | awk '$1 == "target" && $3 < 0.001 { wrong += !$2; promised += $3 } END { print wrong, promised }' >sums
    read -r wrong promised <sums
    holds "$promised > 0 && $wrong < 3 * $promised && $promised < 3 * $wrong"
}

@test "a large sample is accepted by q, at the rate that is asked for" {
    simulate-scores --count 2000 >psms.tsv
    for rate in 0.01 0.05; do
        pep-qvality --fdr $rate psms.tsv >out.tsv
        [ "$(pick accepted out.tsv | grep -c 1)" -eq "$(accepted $rate out.tsv)" ]
    done
}

@test "small samples get a list by model_q that holds its error rate, and a word on it" {
    for shape in normal skewed; do
        simulate-scores --count 24000 --shape $shape |
            awk -v OFS='\t' '{ print $0, NR == 1 ? "sample" : NR % 300 }' >psms.tsv
        pep-qvality --by sample psms.tsv >out.tsv 2>message
        [ "$(accepted 0.01 out.tsv)" -eq 0 ]
        grep -q 'a small sample.*rests on model_q' message
        read -r listed wrong < <(pick accepted,correct out.tsv | awk '$1 { n++; wrong += !$2 } END { print n, wrong }')
        holds "$listed > 1000 && $wrong / $listed < 0.02"
    done
}

@test "wrong matches alone seldom give a list by model_q" {
    awk 'BEGIN {
        print "sample\tlabel\tscore"
        for (x = i = 1; i <= 40000; i++) {
            x = x * 48271 % 2147483647
            print i % 400 "\t" (int(i / 400) % 2 ? "target" : "decoy") "\t" (0 - log(x / 2147483647))
        }
    }' | pep-qvality --by sample | pick accepted,sample | awk '$1 && !seen[$2]++' >lists
    # Four of 400 are expected at 1%, and ten would be three standard deviations more.
    holds "$(wc -l <lists) <= 10"
}

@test "log odds need no decoy for model_q, and other scores need five" {
    { tsv 'label score' && rows 30 target '20 + i' && rows 4 decoy -i; } >plain.tsv
    [ "$(pep-qvality plain.tsv | pick accepted | sort -u)" = 0 ]
    sed '1s/$/\tlog_odds\tnull_score/; 2,$s/$/\t0\t0/' plain.tsv | pep-qvality | pick accepted >marks
    [ "$(grep -c 1 marks)" -eq 30 ]
}

@test "poorest matches that are far from half decoys are named" {
    simulate-scores --count 3000 >psms.tsv
    awk '$2 != "decoy" || NR % 100 == 0' psms.tsv >few.tsv
    warns 'of the 30 poorest matches are decoys.*far too low' pep-qvality few.tsv
    awk '$2 != "decoy" || NR % 2 == 0' psms.tsv >half.tsv
    warns 'poorest matches are decoys.*far too low' pep-qvality half.tsv
    awk '1; $2 == "decoy" { print; print }' psms.tsv >triple.tsv
    warns 'poorest matches are decoys.*one decoy for each target' pep-qvality triple.tsv
    [ -z "$(pep-qvality --quiet --mode separate half.tsv 2>&1 >/dev/null)" ]
}

@test "all of qvality's options are taken" {
    lists
    pep-qvality -v 0 -s 1e-7 -c 0.001 --output-file out.tsv targets nulls 2>message
    [ ! -s message ]
    pep-qvality targets nulls | cmp - out.tsv
}

@test "PEPs are within 0.02 of the truth at 20,000 scores of any shape" {
    for mode in competition separate; do
        "$ROOT/tests/pep-error" $mode 20000 2
    done | tee errors
    [ "$(awk '$4 <= 0.02' errors | wc -l)" -eq 12 ]
}

@test "both kinds of q-value hold the true FDR near 5%" {
    for mode in competition separate; do
        simulate-scores --mode $mode | pep-qvality --mode $mode >psms.tsv
        for column in q pep_q; do
            fdr=$(pick label,correct,$column psms.tsv |
                awk '$1 == "target" && $3 <= 0.05 { n++; wrong += !$2 } END { print wrong / n }')
            holds "$fdr > 0.04 && $fdr < 0.06"
        done
    done
}

@test "two lists give the columns of qvality, for the targets or for all" {
    lists
    pep-qvality targets nulls >out.tsv
    [ "$(head -n 1 out.tsv)" = "$(tsv 'Score PEP q-value')" ]
    tail -n +2 out.tsv | cut -f 1 | cmp - <(sort -gr targets)
    [ "$(pep-qvality -d -n 100 targets nulls | wc -l)" -eq 10001 ]
    warns 'pi0 0\.(59|6[0-2])' pep-qvality targets nulls
    holds "$(pep-qvality -Y targets nulls | listed_at_1_percent) < $(listed_at_1_percent <out.tsv)"
}

@test "a longer list of nulls changes the answer little" {
    lists
    simulate-scores --mode nulls --count 25000 >longer
    ratio="$(pep-qvality targets longer | listed_at_1_percent) / $(pep-qvality targets nulls | listed_at_1_percent)"
    holds "$ratio > 0.9 && $ratio < 1.1"
}

@test "one list is taken as p-values" {
    awk 'BEGIN { for (i = 1; i <= 800; i++) print i / 800; for (i = 1; i <= 200; i++) print i * 1e-7 }' >p
    pep-qvality p >out.tsv
    read -r p _ q < <(sed -n 201p out.tsv)
    holds "$p == 2e-5 && $q > 7.9e-5 && $q < 8.1e-5"
    holds "$(sed -n 100p out.tsv | cut -f 2) < 0.01 && $(sed -n 700p out.tsv | cut -f 2) > 0.95"
    refuses 1 ':2: 7 is not a p-value' pep-qvality <<<$'0.5\n7'
}

@test "the count at 1% is within 2% of qvality's" {
    needs_data
    ours=$(pep-qvality "$DATA"/scores/{target,null}.xcorr | listed_at_1_percent)
    theirs=$(listed_at_1_percent <"$DATA/scores/qvality-3.08.tsv")
    holds "$ours >= 0.98 * $theirs && $ours <= 1.02 * $theirs"
}

@test "a blank run gives a header and a warning" {
    run --separate-stderr -0 pep-qvality < <(tsv 'spectrum label score')
    [ "$output" = "$(tsv 'spectrum label score pep q pep_q model_q accepted')" ]
    warns 'no matches' pep-qvality < <(tsv 'spectrum label score')
}

@test "without a decoy, q-values count one all the same, and the likely cause is named" {
    { tsv 'label score' && rows 200 target i; } >psms.tsv
    warns 'no decoy among 200 .*without decoys' pep-qvality psms.tsv
    [ "$(pep-qvality psms.tsv | pick pep,q | sort -u)" = '0.005 0.005' ]
    [ "$(pep-qvality --mode separate psms.tsv | pick pep,q | sort -u)" = '1 1' ]
}

@test "decoys that lose to right targets are called neither too many nor missing" {
    awk -v OFS='\t' 'BEGIN {
        print "spectrum", "label", "score"
        for (i = 1; i <= 45; i++) print i, "target", 50 + i "\n" i, "decoy", -i
    }' >psms.tsv
    warns 'no decoy won among 45 matches' pep-qvality psms.tsv
    run ! warns 'poorest|without decoys' pep-qvality psms.tsv
    { rows 30 target '100 + i' && rows 1 decoy 0; } | awk '{ print "lone" NR "\t" $0 }' >>psms.tsv
    warns 'too few decoys' pep-qvality psms.tsv
    run ! warns poorest pep-qvality psms.tsv
}

@test "with fewer than 100 targets it says why nothing can pass" {
    { tsv 'label score' && rows 99 target i && rows 1 decoy 0; } >psms.tsv
    warns 'only 99 targets: nothing can pass 1%' pep-qvality psms.tsv
}

@test "perfectly separated or tied scores fall back to steps, with a warning" {
    { tsv 'label score' && rows 200 target i && rows 200 decoy -i; } >apart.tsv
    warns 'perfectly separated' pep-qvality apart.tsv
    [ "$(pep-qvality apart.tsv | pick label,pep | uniq)" = $'target 0.005\ndecoy 1' ]
    { tsv 'label score' && rows 200 target 1 && rows 49 decoy 1; } >tied.tsv
    warns 'tied' pep-qvality tied.tsv
    [ "$(pep-qvality tied.tsv | pick pep,q | uniq)" = '0.25 0.25' ]
}

@test "decoys that all lie in the best bin of scores give a level PEP" {
    { tsv 'label score' && rows 10 decoy '300 + i' && rows 200 target i; } >psms.tsv
    pep-qvality psms.tsv | pick pep >peps
    holds "$(head -n 1 peps) > 0.04 && $(tail -n 1 peps) < 0.06"
}

@test "bad scores, labels and tables are refused with file and line" {
    tsv 'label score' 'target 1' 'decoy NaN' >nan.tsv
    refuses 1 "nan.tsv:3: score 'NaN' is not a finite" pep-qvality nan.tsv
    refuses 1 ":2: label 'maybe'" pep-qvality < <(tsv 'label score' 'maybe 1')
    refuses 1 "no column 'xcorr'" pep-qvality --score xcorr nan.tsv
    refuses 1 'failed: out of memory' pep-qvality < <(tsv 'label score' && echo '#error: out of memory')
    printf '1\ninf\n' >list
    refuses 1 "list:2: the score 'inf'" pep-qvality list list
    refuses 2 'two lists' pep-qvality list list list
}
