#include "base/number.h"
#include "formats/spectra_table.h"
#include "table/fields.h"
#include "table/text.h"

enum { SURVEY_COLUMNS = 3, VOLTS_DECIMALS = 3, SHARE_DECIMALS = 3, WINDOW_DECIMALS = 4 };
enum { CURRENT_DIGITS = 5 };

void pt_put_spectra_header_with(pt_buf *buf, pt_str other_columns) {
    pt_put(buf, "spectrum\trun\tscan\tnative_id\ttitle\tprecursor_mz\tcharge\trt_seconds\t"
                "activation\tresolution\tcleaned\tpeptide\tmz\tintensity\tpeak_charge\t"
                "survey_mz\tsurvey_charge\tsurvey_share\tfaims_volts\tisolation_low\t"
                "isolation_high\twindow_mz\twindow_share\tion_current");
    pt_put_str(buf, other_columns);
    pt_put_char(buf, '\n');
}

void pt_put_spectra_header(pt_buf *buf) { pt_put_spectra_header_with(buf, PT_STR("")); }

static void put_text_field(pt_buf *buf, const pt_buf *text) {
    pt_put_text(buf, pt_buf_str(text));
    pt_put_char(buf, '\t');
}

/* End a list whose every item was followed by a comma. */
static void end_list(pt_buf *buf, pt_str end) {
    if (buf->size && buf->data[buf->size - 1] == ',')
        buf->size--;
    pt_put_str(buf, end);
}

static void put_description(pt_buf *buf, const pt_spectrum *spectrum) {
    put_text_field(buf, &spectrum->id);
    put_text_field(buf, &spectrum->run);
    pt_put_integer(buf, spectrum->scan);
    pt_put_char(buf, '\t');
    put_text_field(buf, &spectrum->native_id);
    put_text_field(buf, &spectrum->title);
    pt_put_rounded(buf, spectrum->precursor_mz, PT_MZ_DECIMALS);
    pt_put_char(buf, '\t');
    for (uint64_t rest = spectrum->charges; rest; rest &= rest - 1) {
        pt_put_integer(buf, __builtin_ctzll(rest));
        pt_put_char(buf, ',');
    }
    end_list(buf, PT_STR("\t"));
    if (spectrum->has_rt)
        pt_put_rounded(buf, spectrum->rt_seconds, PT_RT_DECIMALS);
    pt_put_char(buf, '\t');
    pt_put(buf, pt_activation_name(spectrum->activation));
    pt_put_char(buf, '\t');
    pt_put(buf, pt_resolution_name(spectrum->resolution));
    pt_put(buf, spectrum->cleaned ? "\t1\t" : "\t0\t");
    put_text_field(buf, &spectrum->peptide);
}

static void put_peak_charges(pt_buf *buf, const pt_spectrum *spectrum) {
    char *const room = pt_buf_room(buf, strlen("63,") * spectrum->peak_count), *at = room;
    for (size_t i = 0, count = spectrum->peak_count; room && i < count; i++) {
        const int charge = spectrum->peaks[i].charge;
        if (charge >= 10)
            *at++ = (char)('0' + charge / 10);
        *at++ = (char)('0' + charge % 10);
        *at++ = ',';
    }
    buf->size += (size_t)(at - room);
}

static void put_envelopes(pt_buf *buf, const pt_spectrum *spectrum) {
    static const int DECIMALS[SURVEY_COLUMNS] = {PT_MZ_DECIMALS, 0, SHARE_DECIMALS};
    for (size_t column = 0; column < SURVEY_COLUMNS; column++) {
        if (column)
            end_list(buf, PT_STR("\t"));
        for (const pt_envelope *e = spectrum->envelopes;
             e != spectrum->envelopes + spectrum->envelope_count; e++) {
            pt_put_rounded(buf, (const double[]){e->mz, e->charge, e->share}[column],
                           DECIMALS[column]);
            pt_put_char(buf, ',');
        }
    }
}

static void put_window(pt_buf *buf, const pt_spectrum *spectrum) {
    const pt_isolation window = spectrum->isolation;
    if (window.target_mz > window.below_mz && window.below_mz + window.above_mz > 0) {
        pt_put_rounded_field(buf, window.target_mz - window.below_mz, WINDOW_DECIMALS);
        pt_put_rounded_field(buf, window.target_mz + window.above_mz, WINDOW_DECIMALS);
    } else {
        pt_put(buf, "\t\t");
    }
    pt_put_char(buf, '\t');
    for (size_t i = 0; i < spectrum->window_peak_count; i++) {
        pt_put_rounded(buf, spectrum->window_peaks[i].mz, WINDOW_DECIMALS);
        pt_put_char(buf, ',');
    }
    end_list(buf, PT_STR("\t"));
    for (size_t i = 0; i < spectrum->window_peak_count; i++) {
        pt_put_rounded(buf, spectrum->window_peaks[i].share, SHARE_DECIMALS);
        pt_put_char(buf, ',');
    }
    end_list(buf, PT_STR(""));
}

void pt_put_spectrum_row(pt_buf *buf, const pt_spectrum *spectrum) {
    put_description(buf, spectrum);
    pt_put_mz_list(buf, spectrum);
    end_list(buf, PT_STR("\t"));
    pt_put_intensity_list(buf, spectrum);
    end_list(buf, PT_STR("\t"));
    if (spectrum->cleaned)
        put_peak_charges(buf, spectrum);
    end_list(buf, PT_STR("\t"));
    put_envelopes(buf, spectrum);
    end_list(buf, PT_STR("\t"));
    if (spectrum->faims.known)
        pt_put_rounded(buf, spectrum->faims.volts, VOLTS_DECIMALS);
    put_window(buf, spectrum);
    pt_put_char(buf, '\t');
    if (spectrum->ion_current > 0)
        pt_put_significant(buf, spectrum->ion_current, CURRENT_DIGITS);
    pt_put_str(buf, pt_buf_str(&spectrum->other_fields));
    pt_put_char(buf, '\n');
}
