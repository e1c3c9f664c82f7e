foreach name : ['screening', 'hrv', 'records']
  programs += {'rhythm/test-' + name: {'sources': files('series.c')}}
endforeach
programs += {'rhythm/test-respiration': {}}
programs += {'rhythm/test-page': {'display': true}}
