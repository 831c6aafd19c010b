#!/usr/bin/env bats
# mzML and mzXML.
load common
load spectra

@test "the samples give their scan, time, activation and resolution" {
    for sample in sample.mzML sample.mzXML sample.ms2; do
        [ "$(raw scan,native_id,rt_seconds,activation,resolution "$SAMPLES/$sample")" = '7 scan=7 90 HCD high' ]
    done
}

@test "an index is ignored, even a stale one, and so are namespace prefixes" {
    { echo '<indexedmzML>'; spectrum | mzml | tail -n +2; echo '<indexList><index name="spectrum">
        <offset idRef="gone">99999</offset></index></indexList></indexedmzML>'; } >a
    [ "$(raw scan,mz a)" = '7 200.5,300.25' ]
    sed -E 's|<(/?)([a-z])|<\1ms:\2|g' a >b
    [ "$(raw scan,mz b)" = '7 200.5,300.25' ]
}

@test "parameter groups give the level, the array type and the precision" {
    use() { echo "<referenceableParamGroupRef ref=\"$1\"/>"; }
    group() { echo "<referenceableParamGroup id=\"$1\">$2</referenceableParamGroup>"; }
    grouped=$(peaks '200.5 300.25' '10 20' | sed "/1000514/d; s|.*1000523.*|$(use mz)|")
    { terms=$(use one) spectrum; id=scan=8 terms=$(use two) arrays=$grouped spectrum; } |
        mzml "$(group one "$(cv 1000511 1)"; group two "$(cv 1000511 2)"; group mz "$(cv 1000514; cv 1000523)")" >a
    [ "$(raw scan,mz a)" = '8 200.5,300.25' ]
    terms=$(use absent) spectrum | mzml >b
    refuses 1 "b:5: no parameter group has the id 'absent'" ms-clean b
}

@test "every precision and codec is read, with and without zlib" {
    values='100 228 229 1700 1701 1702 1999'
    while read -r codec zlib accessions; do
        zlib=${zlib#-}
        text=$(encoded "$values" "$codec" ${zlib:+zlib})
        stated=7 arrays=$(array "1000514 $accessions" "$text"; array "$accessions 1000515" "$text") spectrum
    done <<'END' | mzml >a
f32 - 1000521 1000576
f64 zlib 1000523 1000574
i32 - 1000519 1000576
i64 zlib 1000522 1000574
linear - 1000521 1002312
linear zlib 1002746
linear zlib 1002312 1000574
pic - 1002313 1000576
pic zlib 1002747
f64 - 1000523
f32 zlib 1000521
f64 - 1000576
f32 zlib 1000521 1003088
f32-delta zlib 1000521 1003089
f64-delta zlib 1000523 1003089
f32-trend zlib 1000521 1003090
f64-trend zlib 1000523 1003090
END
    [ "$(raw mz,intensity a | uniq -c | xargs)" = "17 ${values// /,} ${values// /,}" ]
}

@test "numpress logarithms are read to their precision" {
    for codec in '1002314 slof' '1002748 slof zlib'; do
        read -ra words <<<"$codec"
        arrays=$(array '1000514 1000523' "$(encoded '200 300' f64)"
            array "1000515 ${words[0]}" "$(encoded '0 123456' "${words[@]:1}")") spectrum | mzml >a
        holds "$(raw mz a) == 300 && ($(raw intensity a) / 123456 - 1) ^ 2 < 2e-4 ^ 2"
    done
}

@test "predicted values are decoded in the precision of their array, so that errors do not add up" {
    values=$(awk 'BEGIN { for (i = 0; i < 3000; i++) printf "%.4f ", 300 + i * 0.37 + i % 7 * 0.01 }')
    arrays=$(array '1000514 1000521 1003090' "$(encoded "$values" f32-trend zlib)"
        array '1000515 1000521' "$(encoded "$values" f32)") stated=3000 spectrum | mzml >a
    # A float below 4096 is rounded by 1.2e-4, and a value takes four such steps.
    paste <(raw mz a | tr , '\n') <(xargs -n 1000 <<<"$values" | tr ' ' '\n') |
        awk '($1 - $2) ^ 2 > 5e-4 ^ 2 { wrong++ } END { exit wrong || NR != 3000 }'
}

# packed 'NUMBERS' CODEC prints them in zstd and base64.
packed() {
    encode-array "$2" <<<"$1" | zstd -q | base64 -w0
}

@test "zstd is read plain, shuffled, with a dictionary and around numpress, or refused by name" {
    needs zstd
    for count in 255 256; do
        values=$(seq 101 $((100 + count)))
        while read -r codec accessions; do
            text=$(packed "$values" "$codec")
            stated=$count arrays=$(array "1000514 $accessions" "$text"; array "$accessions 1000515" "$text") spectrum
        done <<'END' | mzml >a
f64 1000523 1003780
f32-shuffled 1000521 1003781
f64-shuffled 1000523 1003781
f32-dictionary 1000521 1003782
f64-dictionary 1000523 1003782
linear 1003783
pic 1003784
END
        if [ "$HAS_ZSTD" = 0 ]; then
            refuses 1 'a:[0-9]+: cannot read .*MS:1003780.* install libzstd' ms-clean a
            return
        fi
        values=$(paste -sd, <<<"$values")
        [ "$(raw mz,intensity a | uniq -c | xargs)" = "7 $values $values" ]
    done
    arrays=$(array '1000514 1000523' "$(encoded '200 300' f64)"; array '1000515 1003785' "$(packed '0 1000' slof)") spectrum | mzml >a
    holds "($(raw intensity a) / 1000 - 1) ^ 2 < 2e-4 ^ 2"
    arrays=$(array '1000514 1000523 1003780' "$(packed '1 2' f64 | cut -c1-20)") spectrum | mzml >a
    refuses 1 'a:[0-9]+: the zstd stream of an array is corrupt or cut short' ms-clean a
    arrays=$(array '1000514 1000523 1003782' "$(packed '1 2 3' f64)") spectrum | mzml >a
    refuses 1 'a:[0-9]+: the dictionary of an array is corrupt' ms-clean a
    arrays=$(array '1000514 1000523 1003780' "$(head -c 33000000 /dev/zero | zstd -q | base64 -w0)") spectrum | mzml >a
    refuses 1 'limit of 32 MB' ms-clean a
}

@test "another codec is refused by name, unless its array is not needed" {
    grid=$(array '1000515 1000521 1003826' AAAA | sed '/1003826/s|/>|name="coordinate grid encoding"/>|')
    arrays=$grid spectrum | mzml >a
    refuses 1 'a:[0-9]+: cannot read coordinate grid encoding \(MS:1003826\)' ms-clean a
    sed 's/1003826/1009999/; s/coordinate grid encoding/later compression/' a | refuses 1 'cannot read later compression' ms-clean
    arrays=$(peaks '200 300' '1 2')${grid/1000515/1000516} spectrum | mzml >b
    [ "$(raw intensity b)" = 1,2 ]
}

@test "base64 may be wrapped, and an empty zlib stream is a spectrum without peaks" {
    empty=$(array '1000514 1000523 1000574' "$(encoded '' f64 zlib)"; array '1000515 1000521 1000574' '')
    wrapped=$(peaks '200 300' '1 2' | sed -E 's|<binary>(.....)|<binary>\n  \1\n  |')
    { stated=0 arrays=$empty spectrum; arrays=$wrapped spectrum; } | mzml >a
    warns 'a:4: skipped a spectrum with no peaks' ms-clean a
    [ "$(raw mz a)" = 200,300 ]
}

@test "a long array is read the same in one line, in many, in CDATA and beside a comment" {
    arrays=$(peaks "$(seq 100 3099)" "$(seq 3000)") stated=3000 spectrum | mzml >a
    [ "$(raw mz a)" = "$(seq -s , 100 3099)" ]
    for change in 's|[A-Za-z0-9+/]{700}|&\n|g' 's|<binary>([^<]*)|<binary><![CDATA[\1]]>|' \
        's|<binary>([^<]*)|<!-- <binary>\1 --><binary>\1|' 's|(<binary>[^<]{900}[^<A]*)A|\1\&#65;|'; do
        [ "$(sed -E "$change" a | raw mz,intensity)" = "$(raw mz,intensity a)" ]
    done
}

@test "damaged arrays are errors" {
    damaged() {
        arrays=$2 spectrum | mzml >a
        refuses 1 "a:[0-9]+: .*$1" ms-clean a
    }
    damaged 'not valid base64' "$(array '1000514 1000523' 'AA?A')"
    damaged 'has 3 bytes' "$(array '1000514 1000523 1000576' AAAA)"
    damaged 'zlib stream' "$(array '1000514 1000523 1000574' "$(encoded '1 2' f64 zlib | cut -c1-12)")"
    damaged 'numpress data' "$(array '1000514 1002313' AA==)"
    damaged '2 m/z values, but 1 intensities' "$(peaks '200 300' 1)"
    damaged 'intensity of a peak is NaN' "$(peaks '200 300' '1 nan')"
    damaged 'm/z of a peak is NaN or infinite' "$(peaks '200 inf' '1 1')"
}

@test "a selected ion of m/z 0 gives way to the isolation target, and possible charges stay a list" {
    {
        parent=$(precursor "$(cv 1000744 0; cv 1000633 2; cv 1000633 3)" '' "$(cv 1000827 444.5)") spectrum
        parent=$(precursor "$(cv 1000744 444.25; cv 1000041 4; cv 1000633 3)" '' "$(cv 1000827 444.5)") spectrum
    } | mzml >a
    [ "$(raw precursor_mz,charge a | xargs)" = '444.5 2,3 444.25 4' ]
}

@test "times honour their unit" {
    for unit in 'unitAccession="UO:0000031"' 'unitName="minute"' 'unitAccession="UO:0000010"' ''; do
        terms=$(cv 1000511 2; cv 1000016 2.5 "$unit") spectrum
    done | mzml >a
    [ "$(raw rt_seconds a | xargs)" = '150 150 2.5 2.5' ]
}

@test "ids without a scan are kept whole, and what is not MS2 is skipped" {
    {
        terms=$(cv 1000511 1) spectrum
        id='sample=1 period=1 cycle=9 experiment=2' spectrum
        terms=$(cv 1000511 3) spectrum
        echo "<chromatogram id=\"TIC\">$(precursor "$(cv 1000744 1)")$(peaks 1 1)</chromatogram>"
    } | mzml >a
    [ "$(raw scan,native_id a)" = '2 sample=1 period=1 cycle=9 experiment=2' ]
    warns 'skipped 2 not MS2' ms-clean a
}

# isolation TIME prints an MS2 scan whose precursor is the second isotope of the survey's 500.25.
isolation() {
    terms=$(cv 1000511 2)$(cv 1000016 "$1") \
        parent=$(precursor "$(cv 1000744 500.7517)$(cv 1000041 2)") spectrum
}

survey() {
    terms=$(cv 1000511 1)$(cv 1000127)$(cv 1000016 "$1") stated=0 arrays=$(peaks "$2" "$3") spectrum
}

@test "the MS1 scan of its time shows what a spectrum isolated" {
    {
        survey 10 '500.25 500.7517 501.2534' '100 55 15'
        survey 50 '500.417 500.7517 501.0861 501.4206' '100 83 35 10'
        isolation 11
        isolation 51
        isolation 500
    } | mzml >a
    [ "$(raw precursor_mz,survey_mz,survey_charge,survey_share a | xargs)" = \
        '500.7517 500.25 2 1 500.7517 500.417 3 0.956 500.7517' ]
    ms-clean --raw a | ms-clean | cmp - <(ms-clean a)
    [ -z "$(ms-clean --no-survey a | pick survey_mz | xargs)" ]
}

@test "a damaged MS1 scan is an error, unless surveys are not wanted" {
    { terms=$(cv 1000511 1) arrays=$(array 1000514 'not base64!') spectrum && spectrum; } | mzml >a
    refuses 1 'a:[0-9]+: an array is not valid base64' ms-clean a
    ms-clean --no-survey a
}

@test "activation is per spectrum, and those without a model are counted" {
    for methods in 1000133 1000422 1000598 '1000598 1000422' 1003246; do
        parent=$(precursor "$(cv 1000744 500)" "$(for method in $methods; do cv "$method"; done)") spectrum
    done | mzml >a
    [ "$(raw activation a | xargs)" = 'CID HCD ETD EThcD other' ]
    warns '1 CID, 1 HCD, 1 ETD, 1 EThcD, 1 otherwise' ms-clean a
}

@test "resolution is per spectrum: from the filter, or else the scan's analyser" {
    scan() { echo "$(cv 1000511 2)<scanList><scan $1>$2</scan></scanList>"; }
    {
        spectrum
        terms=$(scan 'instrumentConfigurationRef="trap"') spectrum
        terms=$(scan '' "$(cv 1000512 'ITMS + c NSI d Full ms2 500.25@cid35.00')") spectrum
        terms=$(scan 'instrumentConfigurationRef="qtof"') spectrum
    } | mzml "$(instrument first 1000484; instrument trap 1000081 1000083; instrument qtof 1000081 1000084)" >a
    [ "$(raw resolution a | xargs)" = 'high low low high' ]
}

@test "ion-trap peaks overrule a file that names only its Orbitrap" {
    ladders 25 0 0.1 | raw mz,intensity | tr ', ' ' \n' >lists
    cid=$(precursor "$(cv 1000744 500)" "$(cv 1000133)")
    while read -r mz && read -r intensities; do
        terms='' stated=0 parent=$cid arrays=$(peaks "$mz" "$intensities") spectrum
    done <lists | mzml "$(instrument first 1000484)" >a
    warns "the peaks are an ion trap's" ms-clean a
    [ "$(raw resolution a | uniq)" = low ]
}

@test "a profile spectrum is centroided" {
    terms=$(cv 1000511 2; cv 1000128) stated=10 arrays=$(peaks \
        '199.98 199.99 200 200.01 200.02 299.99 300 300.01 300.02 300.03' '0 5 10 5 0 1 8 8 1 0') spectrum | mzml >a
    [ "$(raw mz,intensity a)" = '200,300.005 20,18' ]
}

@test "a file that ends inside an element is an error" {
    for sample in "$SAMPLES"/sample.mz*; do
        for size in 30 200 444 555 -9 -3; do
            head -c "$size" "$sample" >a
            refuses 1 '^ms-clean: a:.*cut short' ms-clean a
        done
    done
}

@test "entities are refused before any is expanded" {
    { echo '<!DOCTYPE mzML [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]>'; id='&b;' spectrum | mzml | tail -n +2; } >a
    refuses 1 'a:1: .*entity' ms-clean a
    id='&b;' spectrum | mzml >b
    refuses 1 'b:4: .*undefined entity' ms-clean b
}

@test "XML that is too deep, or has too long a tag, is refused" {
    { echo '<mzML>'; seq 200 | sed 's/.*/<a>/'; } >a
    refuses 1 'a:101: .*limit of 100' capped ms-clean a
    { printf '<mzML><run id="'; repeated 6000000 x; } >b
    refuses 1 'b:1: a tag is longer than the limit' capped ms-clean b
}

@test "an array that inflates past the limit is refused" {
    # The deflated data of a gzip stream, behind a zlib header.
    bomb=$({ printf '\x78\x9c'; head -c 33000000 /dev/zero | gzip | tail -c +11; } | base64 -w0)
    arrays=$(array '1000514 1000523 1000574' "$bomb") spectrum | mzml >a
    refuses 1 'inflates to more than the limit of 32 MB' capped ms-clean a
}

@test "mzXML may have 64 bits, zlib, separate arrays and possible charges" {
    cat >a <<END
<mzXML><msRun><scan msLevel="2" num="3" filterLine="ITMS + c ESI d Full ms2 500.00@cid35.00">
<precursorMz possibleCharges="2,3">
  500.5
</precursorMz>
<peaks compressionType="zlib" precision="64">$(encoded '200.123456 1' f64big zlib)</peaks></scan>
<scan msLevel="2" num="4"><precursorMz>600</precursorMz>
<peaks contentType="m/z" precision="32">$(encoded '100 200' f32big)</peaks>
<peaks contentType="intensity" precision="32">$(encoded '3 4' f32big)</peaks>
<scan msLevel="3" num="5"><precursorMz>200</precursorMz><peaks>AAAA</peaks></scan></scan></msRun></mzXML>
END
    [ "$(raw scan,precursor_mz,charge,activation,mz,intensity a | tr '\n' /)" = \
        '3 500.5 2,3 CID 200.123456 1/4 600   100,200 3,4/' ]
    sed -i 's/"zlib"/"bzip2"/' a
    refuses 1 "a:5: cannot read compressionType 'bzip2'" ms-clean a
}

# many COUNT prints so many MS2 spectra, each with a time of its own.
many() {
    spectrum | awk -v count="$1" '{ lines[NR] = $0 } END {
        for (n = 1; n <= count; n++) for (i = 1; i <= NR; i++) {
            line = lines[i]; sub(/scan=[0-9]+/, "scan=" n, line); print line
            if (line ~ /<spectrum /) printf "<cvParam cvRef=\"MS\" accession=\"MS:1000016\" name=\"time\" value=\"%d\"/>\n", n
        } }'
}

@test "threads and gzip change neither the spectra nor the first error, and checksums are sha256sum's" {
    many 700 | mzml >a.mzML
    gzip -c a.mzML >'b\c.gz'
    ms-clean --threads 1 --run a a.mzML >one.tsv
    [ "$(pick rt_seconds one.tsv | xargs)" = "$(seq 700 | xargs)" ]
    ms-clean --threads 5 --run a 'b\c.gz' | cmp - one.tsv
    ms-clean --checksums sums a.mzML 'b\c.gz' >/dev/null
    sha256sum a.mzML 'b\c.gz' | cmp - sums
    line=$(grep -n '<binary>' a.mzML | sed -n '601s/:.*//p')
    sed "${line}s/<binary>..../<binary>/; \$d" a.mzML >bad
    for threads in 1 5; do refuses 1 "bad:$line: .*damaged" ms-clean --threads $threads --checksums none bad; done
    [ ! -e none ]
}

@test "a tag like those before it, and base64, are still refused if they are not well formed" {
    many 4 | mzml >a
    line=$(grep -n 'name="time" value="3"' a | cut -d : -f 1)
    for value in '3<' '&three;' $'3\x01' '3" value="4' '3"x'; do
        value=$value awk -v line="$line" 'NR == line { $0 = substr($0, 1, index($0, "\"3\"")) ENVIRON["value"] "\"/>" } 1' a >b
        refuses 1 "b:$line: bad XML" ms-clean b
    done
    sed 's/<binary>/&]]>/' a >b
    refuses 1 'b:[0-9]+: bad XML' ms-clean b
}

@test "the short cuts around expat change neither its events nor its errors" {
    unit xml
}
