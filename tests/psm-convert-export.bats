#!/usr/bin/env bats
# psm-convert: writing our tables in other formats.
load common
load exports

IDENTITY=spectrum,run,scan,charge,peptide,label,proteins

# A PSM whose run, title, protein and description are full of markup.
MARKUP='=1+<b>"x"&'\''y'\'',z</b>'
hostile() {
    local field="%3D1+<b>%22x%22&'y',z</b>"
    printf '>%s %s\nAAK\n' "$MARKUP" "$MARKUP" >hostile.fasta
    tsv 'spectrum run scan title precursor_mz rt_seconds charge peptide label proteins score pep q' \
        "$field:1 $field 1 $field%09%0A%01 145.1 60 2 AAK target $field -1.5 0 0" >hostile.tsv
}

# validates TABLE [OPTION...] leaves out.pep.xml and out.mzid.
validates() {
    psm-convert --to pepxml "$@" >out.pep.xml
    psm-convert --to mzidentml "$@" >out.mzid
    xmllint --noout --schema "$OPENMS/SCHEMAS/pepXML_v122.xsd" out.pep.xml
    xmllint --noout --schema "$OPENMS/SCHEMAS/mzIdentML1.1.0.xsd" out.mzid
}

# value ELEMENT ATTRIBUTE FILE prints the attribute of the first such element.
value() {
    xmllint --xpath "string(//*[local-name()='$1']/@$2)" "$3"
}

@test "a pin file has the features, and no bookkeeping or value derived from labels" {
    psms | psm-convert --to pin >out.pin
    [ "$(head -1 out.pin | xargs)" = "SpecId Label ScanNr ExpMass CalcMass score loglik Charge2 Charge3 Peptide Proteins" ]
    [ "$(sed -n 2p out.pin | cut -f 2,3,6- | xargs)" = "1 7 9 -3.5 1 0 -.[+42.0106]-AC[+57.0215]M[+15.9949]K.A P1 P2" ]
    [ "$(psms | pep-qvality | psm-convert --to pin | head -1)" = "$(head -1 out.pin)" ]
    psms | sed '1s/$/\trival\tcomponent\tmass_shift\tshift_site/; 2,$s/$/\tINF\t1\t0\t2/' >classes.tsv
    [ "$(psm-convert --to pin classes.tsv | head -1)" = "$(head -1 out.pin)" ]
    psms | sed '1s/loglik/rescore/' | psm-convert --to pin >rescored.pin
    [ "$(head -1 rescored.pin | cut -f 6- | xargs)" = "Charge2 Charge3 Peptide Proteins" ]
}

@test "in a pin file each spectrum has one ScanNr and ExpMass, which no other has" {
    psms | psm-convert --to pin >out.pin
    [ "$(pick ScanNr out.pin | sort -u | wc -l)" -eq 4 ]
    [ "$(pick ScanNr,ExpMass out.pin | sort -u | wc -l)" -eq 4 ]
    [ "$(pick SpecId out.pin | sort -u | wc -l)" -eq 5 ]
}

@test "PSMs survive the way to pin and back, and through Percolator's results" {
    hostile
    psms >psms.tsv
    for table in psms.tsv hostile.tsv; do
        psm-convert --to pin $table >out.pin
        diff <(psm-convert out.pin | pick $IDENTITY,score) <(pick $IDENTITY,score $table)
        awk -F '\t' -v OFS='\t' '
            NR == 1 {
                for (i = 1; i <= NF; i++) if ($i == "Peptide") peptide = i
                print "PSMId", "score", "q-value", "posterior_error_prob", "peptide", "proteinIds"
                next
            }
            { row = $1 OFS $6 OFS 0 OFS 0; for (i = peptide; i <= NF; i++) row = row OFS $i; print row }
        ' out.pin >out.pout
        diff <(psm-convert --from percolator out.pout | pick $IDENTITY) <(pick $IDENTITY $table)
    done
}

@test "PSMs survive the way to pepXML and back" {
    local columns=$IDENTITY,native_id,rt_seconds,precursor_mz,before,after,score,pep,q
    diff <(psms | psm-convert --to pepxml | psm-convert | pick $columns) <(psms | pick $columns)
    hostile
    diff <(psm-convert --to pepxml hostile.tsv | psm-convert | pick $IDENTITY) <(pick $IDENTITY hostile.tsv)
}

@test "pepXML and mzIdentML validate, from a full table and from a bare one" {
    needs_schemas
    psms >psms.tsv
    database >db.fasta
    validates psms.tsv --fasta db.fasta
    [ "$(grep -o 'passThreshold="true"' out.mzid | wc -l)" -eq 3 ]
    validates psms.tsv --enzyme asp-n
    [ "$(value specificity sense out.pep.xml)$(value specificity cut out.pep.xml)" = ND ]
    validates psms.tsv --enzyme unspecific
    tsv 'spectrum charge peptide' 'x 2 AAK' >bare.tsv
    validates bare.tsv
    head -1 psms.tsv | psm-convert --to pepxml | xmllint --noout --schema "$OPENMS/SCHEMAS/pepXML_v122.xsd" -
}

@test "mzTab has a row for each protein of a PSM, with modifications and positions" {
    database >db.fasta
    tsv 'proteins label probability q description' 'P1;P2;P4 target 0.99 0 First' >proteins.tsv
    psms | psm-convert --to mztab --fasta db.fasta --proteins proteins.tsv >out.mztab
    diff <(section PSM PSH <out.mztab | pick sequence,PSM_ID,accession,unique,modifications,spectra_ref,pre,post,start,end) - <<'END'
ACMK 1 P1 0 0-UNIMOD:1,2-UNIMOD:4,3-UNIMOD:35 ms_run[1]:scan=7 - A 1 4
ACMK 1 P2 0 0-UNIMOD:1,2-UNIMOD:4,3-UNIMOD:35 ms_run[1]:scan=7 K P 4 7
MCAK 2 DECOY_P1 1 2-UNIMOD:4 ms_run[1]:scan=7 K A null null
PEPTLDEK 3 P2 1 9-UNIMOD:2 ms_run[1]:spectrum=99 K - 8 15
GSGR 4 P3 1 2-CHEMMOD:+123.4567 ms_run[2]:scan=7 R G 2 5
SGGR 5 DECOY_P3 1 null ms_run[2]:index=1 R G null null
END
    [ "$(section PRT PRH <out.mztab | pick accession,description,ambiguity_members)" = "P1 First P2,P4" ]
    grep -qF "$(printf 'fixed_mod[1]\t[UNIMOD, UNIMOD:4, Carbamidomethyl, ]')" out.mztab
    [ "$(section PSM PSH <out.mztab | awk -F '\t' '{ print NF }' | uniq | wc -l)" -eq 1 ]
    [ "$(section PRT PRH <out.mztab | awk -F '\t' '{ print NF }' | uniq | wc -l)" -eq 1 ]
}

@test "Skyline's list has the accepted targets, with terminal shifts on residues" {
    diff <(psms | psm-convert --to ssl --extension .raw | tr '\t' '|') - <<'END'
file|scan|charge|sequence|score-type|score|retention-time
a.raw|scan=7|2|A[+42.0106]C[+57.0215]M[+15.9949]K|GENERIC Q-VALUE|0.005|1.5
a.raw|spectrum=99|2|PEPTLDEK[-0.9840]|GENERIC Q-VALUE|0.01|2
END
}

@test "FlashLFQ's input has the accepted targets, with masses and minutes" {
    diff <(psms | psm-convert --to flashlfq --max-q 0.005 | tr '\t' '|') - <<'END'
File Name|Base Sequence|Full Sequence|Peptide Monoisotopic Mass|Scan Retention Time|Precursor Charge|Protein Accession
a.mzML|ACMK|[+42.0106]-AC[+57.0215]M[+15.9949]K|566.2193115|1.5|2|P1;P2
END
}

@test "the plain table has the accepted targets of a PSM or protein table" {
    database >db.fasta
    psms | psm-convert --to table --max-q 0.05 --fasta db.fasta >out.tsv
    [ "$(pick sequence,q,description out.tsv | xargs)" = "ACMK 0.005 First PEPTLDEK 0.01 Second GSGR 0.04 Third" ]
    tsv 'proteins label probability q' 'P1 target 1 0' 'DECOY_P1 decoy 0.9 0' 'P2 target 0.1 0.3' >proteins.tsv
    [ "$(psm-convert --to csv proteins.tsv | xargs)" = "proteins,probability,q P1,1,0" ]
}

@test "markup stays text in pepXML and mzIdentML" {
    needs_schemas
    hostile
    validates hostile.tsv --fasta hostile.fasta
    [ "$(value search_hit protein out.pep.xml)" = "$MARKUP" ]
    [ "$(value search_hit protein_descr out.pep.xml)" = "$MARKUP" ]
    [ "$(value msms_run_summary base_name out.pep.xml)" = "$MARKUP" ]
    [ "$(value DBSequence accession out.mzid)" = "$MARKUP" ]
    [ "$(xmllint --xpath 'string(//*[@name="protein description"]/@value)' out.mzid)" = "$MARKUP" ]
    [ "$(xmllint --xpath 'string(//*[@name="spectrum title"]/@value)' out.mzid)" = "$MARKUP"$'\t\n\xef\xbf\xbd' ]
}

@test "markup starts no field, line, quotation or formula in the formats with tabs" {
    hostile
    for format in pin mztab ssl flashlfq; do
        psm-convert --to $format --fasta hostile.fasta hostile.tsv | tail -2 >out
        [ "$(awk -F '\t' '{ print NF }' out | uniq | wc -l)" -eq 1 ]
        grep -q '%3D1+<b>%22x' out
        [ "$(grep -cE $'(^|\t)=|"' out)" -eq 0 ]
    done
}

@test "markup stays text in a spreadsheet, and a negative number stays a number" {
    hostile
    local cell="\"'${MARKUP//\"/\"\"}"
    [ "$(psm-convert --to csv --fasta hostile.fasta hostile.tsv | tail -n +2)" = \
        "AAK,AAK,$cell\",-1.5,0,0,$cell\",1,$cell   \",2,145.1,60,$cell\"" ]
}

@test "Skyline's list names a run's spectra by scan only if that tells them all apart" {
    scans() { psms_with native_id "$@" | psm-convert --to ssl | cut -f 2 | tail -n +2 | paste -sd '|' -; }
    [ "$(scans 'controllerType=0 controllerNumber=1 scan=5' 'controllerType=0 controllerNumber=1 scan=6')" = '5|6' ]
    [ "$(scans '')" = 5 ]
    for ids in 'function=2 process=0 scan=5|function=3 process=0 scan=5' 'frame=9 scan=5|frame=10 scan=5' \
        'sample=1 period=1 cycle=5 experiment=2|sample=1 period=1 cycle=5 experiment=3' \
        'controllerType=0 controllerNumber=1 scan=5|controllerType=0 controllerNumber=2 scan=5' \
        'merged=1 frame=9 scanStart=5 scanEnd=9|merged=2 frame=9 scanStart=10 scanEnd=19' 'index=0|index=1'; do
        [ "$(scans "${ids%|*}" "${ids#*|}")" = "$ids" ]
    done
}

@test "every export that names spectra has their whole native ids" {
    psms_with native_id 'function=2 process=0 scan=5' 'function=3 process=0 scan=5' >psms.tsv
    for format in pepxml mzid mztab ssl table csv; do
        [ "$(psm-convert --to $format psms.tsv | grep -o 'function=. process=0 scan=5' | uniq | wc -l)" -eq 2 ]
    done
    psms_with native_id 'a=1|b' | psm-convert --to mztab | grep -qF 'ms_run[1]:a=1%7Cb'
}

@test "spectra of different runs stay apart when they have one id" {
    tsv 'spectrum run scan charge peptide label score' '1 a 1 2 AAK target 1' '1 b 1 2 AAK target 1' \
        '1 c 1 2 AAK target 1' >psms.tsv
    [ "$(psm-convert --to pin psms.tsv | pick ScanNr | sort -u | wc -l)" -eq 3 ]
}

@test "mzIdentML and mzTab state the format of a run's file and of its ids" {
    while IFS='|' read -r extension id file_format id_format; do
        psms_with native_id "$id" >psms.tsv
        [ "$(psm-convert --to mzid --extension "$extension" psms.tsv | sed -n '/<SpectraData/,/<.SpectraData/p' |
            grep -o 'MS:[0-9]*' | xargs)" = "MS:$file_format MS:$id_format" ]
        [ "$(psm-convert --to mztab --extension "$extension" psms.tsv | metadata 'format$' |
            grep -o 'MS:[0-9]*' | xargs)" = "MS:$file_format MS:$id_format" ]
    done <<'END'
.mzML|controllerType=0 controllerNumber=1 scan=5|1000584|1000768
.mzML.gz|function=2 process=0 scan=5|1000584|1000769
.raw|function=2 process=0 scan=5|1000526|1000769
.RAW|controllerType=0 controllerNumber=1 scan=5|1000563|1000768
.wiff|sample=1 period=1 cycle=5 experiment=2|1000562|1000770
.d|frame=9 scan=5|1002817|1002818
.mzML|scanId=5|1000584|1001508
.mzML|spectrum=5|1000584|1000777
.mzML|S5|1000584|1001530
.mzXML|scan=5|1000566|1000776
.mgf|index=5|1001062|1000774
END
    warns "format of 'r.xyz' is not known" psm-convert --to mzid --extension .xyz psms.tsv
}

@test "a run's file is a URL with a path in mzTab, and its plain name in mzIdentML" {
    psms_with native_id scan=5 | sed $'s/\tr\t/\tmy run#1\t/' >psms.tsv
    [ "$(psm-convert --to mztab psms.tsv | metadata location)" = 'ms_run[1]-location file:///my%20run%231.mzML' ]
    psm-convert --to mzid psms.tsv | grep -qF 'location="my run%231.mzML"'
}

@test "a modification's name depends on its residue and terminus, and a stack has two" {
    cat >expected <<'END'
[-17.0265]-QAK 0-UNIMOD:28
Q[-17.0265]AK 1-UNIMOD:28
AQ[-17.0265]K 2-CHEMMOD:-17.0265
[-17.0265]-C[+57.0215]AK 0-UNIMOD:385,1-UNIMOD:4
C[+39.9949]AK 1-UNIMOD:26
[-17.0265]-AAK 0-CHEMMOD:-17.0265
AN[-17.0265]K 2-UNIMOD:385
[-18.0106]-EAK 0-UNIMOD:27
AE[-18.0106]K 2-CHEMMOD:-18.0106
[-18.0106]-CAK 0-UNIMOD:23
[+210.1984]-GAK 0-UNIMOD:45
[+210.1984]-AAK 0-CHEMMOD:+210.1984
AS[+79.9568]T[+79.9663]K 2-UNIMOD:40,3-UNIMOD:21
AA[+15.9949]K 2-CHEMMOD:+15.9949
AK[+343.2059]K[+229.1629] 2-UNIMOD:737,2-UNIMOD:121,3-UNIMOD:737
AK[+50.0248]R[+24.0239] 2-UNIMOD:259,2-UNIMOD:1,3-UNIMOD:267,3-UNIMOD:34
AC[+73.0164]K 2-UNIMOD:4,2-UNIMOD:35
[+346.2177]-AAK 0-UNIMOD:2016,0-UNIMOD:1
AM[+31.9898]K[+42.047] 2-UNIMOD:425,3-UNIMOD:37
A[+42.0106]AK[-0.984] 0-UNIMOD:1,4-UNIMOD:2
K[+458.3258]AR 0-UNIMOD:737,1-UNIMOD:737
C[+99.0321]AR 0-UNIMOD:1,1-UNIMOD:4
END
    mapfile -t peptides < <(cut -d ' ' -f 1 expected)
    diff <(psms_with peptide "${peptides[@]}" | psm-convert --to mztab | section PSM PSH | pick modifications) \
        <(cut -d ' ' -f 2 expected)
}

@test "a reagent on every site is fixed, even beneath another modification" {
    psms_with peptide 'AK[+343.2059]M[+15.9949]K[+229.163]' '[-17.0265]-QK[+229.1629]' >psms.tsv
    diff <(psm-convert --to mztab psms.tsv | metadata _mod) - <<'END'
fixed_mod[1] [UNIMOD, UNIMOD:737, TMT6plex, ]
fixed_mod[1]-site K
variable_mod[1] [UNIMOD, UNIMOD:121, GG, ]
variable_mod[1]-site K
variable_mod[2] [UNIMOD, UNIMOD:35, Oxidation, ]
variable_mod[2]-site M
variable_mod[3] [UNIMOD, UNIMOD:28, Gln->pyro-Glu, ]
variable_mod[3]-site Q
variable_mod[3]-position Any N-term
END
    [ "$(psm-convert --to mzid psms.tsv | sed -nE 's/.*fixedMod="([a-z]+)" residues="(.)".*UNIMOD:([0-9]+).*/\1 \2 \3/p' | xargs)" = \
        'true K 737 false K 121 false M 35 false Q 28' ]
    psms_with peptide "$(printf 'M[+15.9949]%.0s' {1..20})" | psm-convert --to mztab | metadata '^fixed' | grep -q Oxidation
}

@test "an enzyme is stated as it cuts: rule by rule, nowhere, or at one end only" {
    needs_schemas
    psms >psms.tsv
    validates psms.tsv --enzyme no-cleavage
    [ "$(value sample_enzyme name out.pep.xml)|$(value sample_enzyme fidelity out.pep.xml)" = 'no cleavage|' ]
    grep -q MS:1001955 out.mzid
    validates psms.tsv --enzyme '[KR]|{P},{DE}|[AF]'
    grep -qF '<specificity sense="C" cut="KR" no_cut="P"/><specificity sense="N" cut="AF" no_cut="DE"/>' out.pep.xml
    [ "$(sed -nE 's/.*<SiteRegexp>(.*)<.*/\1/p' out.mzid | xargs)" = '(?&lt;=[KR])(?![P]) (?&lt;![DE])(?=[AF])' ]
    tsv 'spectrum charge peptide termini' 'x 2 AAK 2' 'y 2 AAL 1' >semi.tsv
    validates semi.tsv
    [ "$(value sample_enzyme fidelity out.pep.xml) $(value Enzyme semiSpecific out.mzid)" = 'semispecific true' ]
}

@test "a peptide that cannot be read is passed on where it is mere text, and else is left out aloud" {
    tsv 'spectrum scan charge peptide label score rt_seconds q' 'x 1 2 AB<1>K target 9 60 0' 'x 1 2 AAK target 5 60 0' >psms.tsv
    for format in pin table csv; do
        psm-convert --to $format psms.tsv | grep -qF 'AB<1>K'
    done
    for format in pepxml mzid mztab ssl flashlfq; do
        warns "psms.tsv:2: left out the PSM of 'AB<1>K'" psm-convert --to $format psms.tsv -o out.$format
        grep -q AAK out.$format
    done
    grep -q 'hit_rank="2"' out.pepxml
}

@test "the lists take the rows that the table accepts, unless a q-value is given" {
    tsv 'spectrum scan charge peptide label rt_seconds q model_q accepted' \
        'x 1 2 AAK target 60 0.03 0.002 1' 'y 2 2 CCK target 60 0.03 0.2 0' >psms.tsv
    for format in ssl flashlfq table csv; do
        [ "$(psm-convert --to $format psms.tsv | grep -oE 'AAK|CCK' | uniq)" = AAK ]
        [ "$(psm-convert --to $format --max-q 0.05 psms.tsv | wc -l)" -eq 3 ]
        warns 'nothing to export' psm-convert --to $format --max-q 0.01 psms.tsv
    done
    [ "$(psm-convert --to ssl psms.tsv | pick score)" = 0.002 ]
}

@test "a table without rows makes a sheet of its header, and no warning" {
    tsv 'proteins label q' >proteins.tsv
    [ "$(psm-convert --quiet --to csv proteins.tsv 2>&1)" = proteins,q ]
    [ "$(psm-convert --quiet --to sheet proteins.tsv 2>&1)" = $'proteins\tq' ]
    tsv 'proteins position q' >sites.tsv
    [ "$(psm-convert --quiet --to csv sites.tsv 2>&1)" = proteins,position,q ]
    tsv 'spectrum charge peptide label q' >psms.tsv
    warns 'nothing to export' psm-convert --to ssl psms.tsv
}

@test "FlashLFQ gets one mass for each spelling of a peptide" {
    [ "$(psms_with peptide 'AM[Oxidation]K' 'AM[+15.9949]K' | psm-convert --to flashlfq | cut -f 3,4 | uniq | wc -l)" -eq 2 ]
}

@test "another tool's results go straight to another format" {
    psms | psm-convert --to pepxml >in.pep.xml
    diff <(psm-convert --from pepxml --to ssl in.pep.xml) <(psms | psm-convert --to ssl)
}

@test "a table that lacks what a format needs is refused, and leaves no file" {
    tsv 'spectrum charge peptide label' 'x  AAK target' >bare.tsv
    refuses 1 "no column 'q'.*pep-qvality" psm-convert --to ssl bare.tsv
    refuses 1 "no column 'rt_seconds'" psm-convert --to flashlfq bare.tsv
    refuses 1 'bare.tsv:2: the charge is unknown' psm-convert --to mzid -o out.mzid bare.tsv
    [ ! -e out.mzid ]
    refuses 1 ":3: loglik 'inf'" psm-convert --to pin <(psms | sed 's/-8/inf/')
    refuses 2 'choose from' psm-convert --to xlsx bare.tsv
}

@test "two enzymes are each stated by name" {
    needs_schemas
    psms >psms.tsv
    validates psms.tsv --enzyme trypsin,asp-n
    [ "$(grep -o 'name="\(Trypsin\|Asp-N\)"' out.mzid | xargs)" = 'name=Trypsin name=Asp-N' ]
    [ "$(grep -o 'sense="." cut="[A-Z]*"' out.pep.xml | sort -u | xargs)" = 'sense=C cut=KR sense=N cut=D' ]
    [ "$(psm-convert --to pepxml --enzyme lys-c,trypsin psms.tsv | value sample_enzyme name -)" = Trypsin ]
}

# Two peptides in one spectrum, of which the second scores better, and each kind of shift.
classes() {
    tsv 'spectrum run scan precursor_mz rt_seconds charge peptide label proteins score q component mass_shift shift_site shift_kind' \
        'a:1 a 1 300 9 2 GGK target P 5 0 1 0  ' 'a:1 a 1 301 9 2 AAK target P 6 0 2 0  ' 'a:1 a 1 301 9 2 AGK decoy D 1 1 2 0  ' \
        'a:2 a 2 400 9 2 AC[+136.9878]K target P 4 0 1 79.9663 2 placed' 'a:3 a 3 400 9 2 AC[+136.9890]K target P 3 0 1 79.9675 2 placed' \
        'a:4 a 4 400 9 2 M[+15.9949]C[+157.0215]K target P 2 0 1 100  unplaced' 'a:5 a 5 400 9 2 ASK-[+203.0794] target P 2 0 1 203.0794  labile'
}

@test "components and shifts come back from pin and pepXML, and compete apart" {
    local columns=spectrum,peptide,component,mass_shift,shift_site,shift_kind
    for format in pin pepxml; do
        classes | psm-convert --to $format | psm-convert >back.tsv
        diff <(pick $columns back.tsv) <(classes | pick $columns)
        [ "$(pick rank back.tsv | xargs)" = '1 1 2 1 1 1 1' ]
    done
    [ "$(classes | psm-convert --to pin | pick ScanNr | uniq -c | awk '{ print $1 }' | xargs)" = '1 2 1 1 1 1' ]
}

@test "each component has a best hit, and a shift without a site gets none" {
    needs_schemas
    classes >psms.tsv
    validates psms.tsv
    [ "$(grep -c '<spectrum_query' out.pep.xml) $(grep -c 'hit_rank="1"' out.pep.xml) $(grep -c ' rank="1"' out.mzid)" = '6 6 6' ]
    [ "$(grep -c '<mod_aminoacid_mass' out.pep.xml) $(grep -c mod_cterm_mass out.pep.xml)" = '4 0' ]
    [ "$(grep -c '<Modification monoisotopicMassDelta' out.mzid)" -eq 2 ]
    [ "$(psm-convert --to mztab psms.tsv | section PSM PSH | pick modifications,opt_global_shift_kind | tail -2 | xargs)" = \
        '1-UNIMOD:35,2-UNIMOD:4,null-CHEMMOD:+100 unplaced null-CHEMMOD:+203.0794 labile' ]
}

@test "the lists spell a shifted peptide in one way, and a library takes only placed shifts" {
    [ "$(classes | psm-convert --to ssl | pick sequence | xargs)" = 'GGK AAK AC[+136.9878]K AC[+136.9878]K' ]
    warns 'needs a residue for its shift' psm-convert --to ssl <(classes)
    [ "$(classes | psm-convert --to flashlfq | cut -f 3,4 | uniq | wc -l)" -eq 6 ]
}
