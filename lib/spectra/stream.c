#include "spectra/stream.h"

#include "spectra/activation.h"
#include "spectra/centroid.h"
#include "spectra/envelopes.h"
#include "spectra/resolution.h"

/* Enough to get past the noise with which a gradient starts. */
enum { AHEAD_SPECTRA_MAX = 1000, AHEAD_BYTES_MAX = 8 << 20 };

struct pt_spectrum_stream {
    pt_spectrum_reader *reader;
    pt_resolution imposed;
    pt_activation imposed_activation;
    size_t centroided;

    pt_spectrum *ahead; /* Those from `next_ahead` on are still to be handed on. */
    size_t next_ahead, ahead_count, ahead_capacity;

    pt_buf inspected_run;
    bool has_inspected;
    pt_resolution shown, guessed;
    pt_activation_evidence signs;
};

static pt_next read_centroided(pt_spectrum_stream *stream, pt_spectrum *spectrum, pt_diag *diag) {
    const pt_next next = pt_spectrum_read(stream->reader, spectrum, diag);
    if (next != PT_RECORD)
        return next;
    if (stream->imposed_activation != PT_ACTIVATION_UNKNOWN && spectrum->ms_level == 2)
        spectrum->activation = stream->imposed_activation;
    pt_spectrum *survey = pt_spectrum_reader_survey(stream->reader, spectrum, diag);
    stream->centroided += pt_centroid(spectrum);
    if (survey) {
        pt_centroid(survey);
        pt_find_envelopes(survey, spectrum);
    }
    return pt_ok(diag) ? PT_RECORD : PT_FAILED;
}

/* The spectrum that comes `offset` after the next, which is read if need be; NULL if none does. */
static const pt_spectrum *look_ahead(pt_spectrum_stream *stream, size_t offset, pt_diag *diag) {
    if (stream->next_ahead + offset < stream->ahead_count)
        return &stream->ahead[stream->next_ahead + offset];
    if (stream->next_ahead)
        memmove(stream->ahead, stream->ahead + stream->next_ahead, offset * sizeof *stream->ahead);
    stream->next_ahead = 0;
    stream->ahead_count = offset;
    pt_spectrum later = {0};
    if (!PT_RESERVE(stream->ahead, stream->ahead_capacity, offset + 1, diag) ||
        read_centroided(stream, &later, diag) != PT_RECORD) {
        pt_spectrum_free(&later);
        return NULL;
    }
    stream->ahead[stream->ahead_count++] = later;
    return &stream->ahead[offset];
}

/* Only CID is commonly read out in the ion trap that a hybrid's file may fail to mention. */
static bool is_in_doubt(const pt_spectrum *spectrum) {
    if (spectrum->ms_level != 2 || spectrum->peak_count == 0)
        return false;
    return spectrum->resolution == PT_RESOLUTION_UNKNOWN ||
           (spectrum->resolution_is_presumed && spectrum->resolution == PT_RESOLUTION_HIGH &&
            spectrum->activation != PT_ACTIVATION_HCD);
}

static bool may_hide_electrons(const pt_spectrum *spectrum) {
    return spectrum->ms_level == 2 && spectrum->activation == PT_ACTIVATION_UNKNOWN &&
           !spectrum->cleaned;
}

static bool is_of_inspected_run(const pt_spectrum_stream *stream, const pt_spectrum *spectrum) {
    return stream->has_inspected &&
           pt_str_equal(pt_buf_str(&spectrum->run), pt_buf_str(&stream->inspected_run));
}

static size_t bytes_of(const pt_spectrum *spectrum) {
    return spectrum->peak_count * sizeof(pt_peak) + spectrum->id.size + spectrum->title.size +
           spectrum->native_id.size + spectrum->peptide.size + spectrum->other_fields.size;
}

static void observe(pt_spectrum_stream *stream, pt_resolution_evidence *evidence,
                    const pt_spectrum *spectrum) {
    if (stream->imposed == PT_RESOLUTION_UNKNOWN && is_in_doubt(spectrum))
        pt_resolution_observe(evidence, spectrum);
    if (may_hide_electrons(spectrum))
        pt_activation_observe(&stream->signs, spectrum);
}

static bool inspect_run(pt_spectrum_stream *stream, const pt_spectrum *first, pt_diag *diag) {
    pt_resolution_evidence evidence = {0};
    stream->signs = (pt_activation_evidence){0};
    observe(stream, &evidence, first);
    pt_buf_set(&stream->inspected_run, pt_buf_str(&first->run));
    stream->has_inspected = true;
    for (size_t i = 0, bytes = 0; i < AHEAD_SPECTRA_MAX && bytes < AHEAD_BYTES_MAX; i++) {
        const pt_spectrum *later = look_ahead(stream, i, diag);
        if (!later || !is_of_inspected_run(stream, later))
            break;
        observe(stream, &evidence, later);
        bytes += bytes_of(later);
    }
    stream->shown = pt_resolution_shown(&evidence);
    stream->guessed = pt_resolution_guessed(&evidence);
    return pt_buf_check(&stream->inspected_run, diag) && pt_ok(diag);
}

static bool settle_resolution(pt_spectrum_stream *stream, pt_spectrum *spectrum, pt_diag *diag) {
    if (stream->imposed != PT_RESOLUTION_UNKNOWN && spectrum->ms_level == 2) {
        spectrum->resolution = stream->imposed;
        return true;
    }
    if (!is_in_doubt(spectrum))
        return true;
    if (!is_of_inspected_run(stream, spectrum) && !inspect_run(stream, spectrum, diag))
        return false;
    if (spectrum->resolution == PT_RESOLUTION_UNKNOWN) {
        spectrum->resolution = stream->guessed;
    } else if (stream->shown == PT_RESOLUTION_LOW) {
        spectrum->resolution = PT_RESOLUTION_LOW;
        pt_warn_at(diag, spectrum->place,
                   "the file names an accurate analyser, but the peaks are an ion trap's: taken as "
                   "low resolution; --resolution overrules");
    }
    return true;
}

static bool settle_activation(pt_spectrum_stream *stream, pt_spectrum *spectrum, pt_diag *diag) {
    if (!may_hide_electrons(spectrum))
        return true;
    if (!is_of_inspected_run(stream, spectrum) && !inspect_run(stream, spectrum, diag))
        return false;
    spectrum->activation = pt_activation_shown(&stream->signs, spectrum);
    if (spectrum->activation != PT_ACTIVATION_UNKNOWN)
        pt_warn_at(diag, spectrum->place,
                   "the file names no activation, but the peaks are those of electrons: taken as "
                   "%s; ms-clean --activation overrules",
                   pt_activation_name(spectrum->activation));
    return true;
}

void pt_spectrum_stream_impose_activation(pt_spectrum_stream *stream, pt_activation activation) {
    stream->imposed_activation = activation;
}

pt_next pt_spectrum_stream_read(pt_spectrum_stream *stream, pt_spectrum *spectrum, pt_diag *diag) {
    if (stream->next_ahead < stream->ahead_count) {
        pt_spectrum_free(spectrum);
        *spectrum = stream->ahead[stream->next_ahead++];
    } else {
        const pt_next next = read_centroided(stream, spectrum, diag);
        if (next != PT_RECORD)
            return next;
    }
    return settle_resolution(stream, spectrum, diag) && settle_activation(stream, spectrum, diag)
               ? PT_RECORD
               : PT_FAILED;
}

pt_spectrum_stream *pt_spectrum_stream_open(pt_spectrum_reader *reader, pt_resolution resolution,
                                            pt_diag *diag) {
    pt_spectrum_stream *stream = reader ? pt_alloc(1, sizeof *stream, diag) : NULL;
    if (!stream) {
        pt_spectrum_reader_close(reader);
        return NULL;
    }
    stream->reader = reader;
    stream->imposed = resolution;
    return stream;
}

void pt_spectrum_stream_close(pt_spectrum_stream *stream) {
    if (!stream)
        return;
    pt_spectrum_reader_close(stream->reader);
    for (size_t i = stream->next_ahead; i < stream->ahead_count; i++)
        pt_spectrum_free(&stream->ahead[i]);
    free(stream->ahead);
    pt_buf_free(&stream->inspected_run);
    free(stream);
}

size_t pt_spectrum_stream_centroided(const pt_spectrum_stream *stream) {
    return stream->centroided;
}
